pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)

chladni_sources(sources *.cpp)
add_library(chladni_analysis STATIC ${sources})
chladni_strict(chladni_analysis)
# Complex products need no recovery of infinities here, and without it they are vectorised.
target_compile_options(chladni_analysis PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
# As in model/, this copy of Eigen is built without BLAS.
target_compile_definitions(chladni_analysis PRIVATE Eigen=EigenWithoutBlas)
target_link_libraries(chladni_analysis PUBLIC chladni_readers PRIVATE Eigen3::Eigen PkgConfig::FFTW)
