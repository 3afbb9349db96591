pkg_check_modules(NLopt REQUIRED IMPORTED_TARGET nlopt)

add_library(chladni_matching STATIC matching.cpp targets.cpp)
chladni_strict(chladni_matching)
target_link_libraries(chladni_matching PUBLIC chladni_readers)

chladni_sources(sources *.cpp)
list(FILTER sources EXCLUDE REGEX "^(fit/|matching|targets)")
add_library(chladni_design STATIC ${sources})
chladni_strict(chladni_design)
target_link_libraries(chladni_design PUBLIC chladni_report chladni_matching)

# Fitting calls the solver at every step, so it lives in the program that links it.
chladni_sources(sources fit/*.cpp)
add_library(chladni_fit STATIC ${sources})
chladni_strict(chladni_fit)
target_link_libraries(chladni_fit PUBLIC chladni_exporter chladni_matching chladni_solver PRIVATE PkgConfig::NLopt)
