pkg_check_modules(NLopt REQUIRED IMPORTED_TARGET nlopt)

add_library(chladni_matching STATIC matching.cpp targets.cpp)
chladni_strict(chladni_matching)
target_link_libraries(chladni_matching PUBLIC chladni_readers)

add_library(chladni_design STATIC
  calibrate_modes.cpp calibrate_string.cpp comparison.cpp isotropic_twin.cpp
  pair_measured.cpp pairing.cpp show_comparison.cpp sweep.cpp sweep_cases.cpp sweep_output.cpp)
chladni_strict(chladni_design)
target_link_libraries(chladni_design PUBLIC chladni_report chladni_matching)

# Fitting calls the solver at every step, so it lives in the program that links it.
add_library(chladni_fit STATIC
  fit/fit.cpp fit/forecast.cpp fit/inner_wall.cpp fit/objective.cpp fit/show_fit.cpp fit/unknowns.cpp)
chladni_strict(chladni_fit)
target_link_libraries(chladni_fit PUBLIC chladni_exporter chladni_matching chladni_solver PRIVATE PkgConfig::NLopt)
