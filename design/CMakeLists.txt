pkg_check_modules(NLopt REQUIRED IMPORTED_TARGET nlopt)

add_library(chladni_design STATIC
  child_solve.cpp comparison.cpp isotropic_twin.cpp pairing.cpp show_comparison.cpp sweep.cpp sweep_cases.cpp
  sweep_output.cpp)
chladni_strict(chladni_design)
target_link_libraries(chladni_design PUBLIC chladni_exporter)

# Fitting calls the solver at every step, so it lives in the program that links it.
add_library(chladni_fit STATIC
  fit/fit.cpp fit/forecast.cpp fit/inner_wall.cpp fit/matching.cpp fit/objective.cpp fit/show_fit.cpp fit/targets.cpp
  fit/unknowns.cpp)
chladni_strict(chladni_fit)
target_link_libraries(chladni_fit PUBLIC chladni_exporter chladni_solver PRIVATE PkgConfig::NLopt)
