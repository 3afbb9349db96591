chladni_sources(sources *.cpp)
add_library(chladni_model STATIC ${sources})
chladni_strict(chladni_model)
target_include_directories(chladni_model PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(chladni_model PUBLIC chladni_core fmt::fmt PRIVATE Eigen3::Eigen)
# The solver builds Eigen on BLAS. Another name for the copy here keeps the linker from mixing the two.
target_compile_definitions(chladni_model PRIVATE Eigen=EigenWithoutBlas)
