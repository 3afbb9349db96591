find_package(deal.II 9.4 REQUIRED)
pkg_check_modules(OpenBLAS REQUIRED IMPORTED_TARGET openblas lapacke)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
find_package(hwy 1.0 REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)
# deal.II's own set-up macro would impose its C++17 and its -g. The two files that use it need only its
# headers and its release library.
include(${DEAL_II_TARGET_CONFIG})
add_library(chladni_elements OBJECT element_space.cpp solid/quadratic_elements.cpp)
chladni_strict(chladni_elements)
target_include_directories(chladni_elements SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(chladni_elements PRIVATE ${DEAL_II_USER_DEFINITIONS} OMPI_SKIP_MPICXX)
target_link_libraries(chladni_elements PRIVATE chladni_meshing)

chladni_sources(sources *.cpp)
list(REMOVE_ITEM sources element_space.cpp solid/quadratic_elements.cpp)
add_library(chladni_solver STATIC ${sources} $<TARGET_OBJECTS:chladni_elements>)
chladni_strict(chladni_solver)
# OpenBLAS picks its kernels when the program runs, so the build needs no -march.
target_compile_definitions(chladni_solver PUBLIC EIGEN_USE_BLAS)
target_include_directories(chladni_solver SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
target_link_libraries(chladni_solver
  PUBLIC chladni_meshing chladni_body Eigen3::Eigen PkgConfig::OpenBLAS
  PRIVATE hwy::hwy PkgConfig::FFTW ${METIS_LIBRARY} ${DEAL_II_TARGET_RELEASE} Threads::Threads)

# GNU ld takes half a minute over each program that links deal.II, and gold a few seconds.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold CHLADNI_HAS_GOLD)
if(CHLADNI_HAS_GOLD)
  target_link_options(chladni_solver INTERFACE -fuse-ld=gold)
endif()

# Modes are reused only by the very solver that computed them.
set(patterns meshing/*pp solver/*pp body/surface.*pp model/arching.*pp model/geometry.*pp model/thickness_map.*pp)
list(TRANSFORM patterns PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB_RECURSE solver_sources ${patterns})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${solver_sources})
set(digest "")
foreach(source IN LISTS solver_sources)
  file(MD5 ${source} part)
  string(MD5 digest "${digest}${part}")
endforeach()
string(SUBSTRING ${digest} 0 8 digest)
set_source_files_properties(plate/fingerprint.cpp PROPERTIES COMPILE_DEFINITIONS CHLADNI_SOLVER_DIGEST="${digest}")
