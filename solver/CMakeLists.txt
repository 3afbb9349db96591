find_package(deal.II 9.4 REQUIRED)
pkg_check_modules(OpenBLAS REQUIRED IMPORTED_TARGET openblas lapacke)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)
# deal.II's own set-up macro would impose its C++17 and its -g. The one file that uses it needs only its
# headers and its release library.
include(${DEAL_II_TARGET_CONFIG})
add_library(chladni_elements OBJECT element_space.cpp)
chladni_strict(chladni_elements)
target_include_directories(chladni_elements SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(chladni_elements PRIVATE ${DEAL_II_USER_DEFINITIONS} OMPI_SKIP_MPICXX)
target_link_libraries(chladni_elements PRIVATE chladni_meshing)

add_library(chladni_solver STATIC
  memory.cpp modes.cpp surface.cpp workers.cpp $<TARGET_OBJECTS:chladni_elements>
  eigen/block_lanczos.cpp eigen/complete_slice.cpp eigen/dense.cpp eigen/dissection.cpp
  eigen/shifted_factor.cpp eigen/spectrum.cpp
  plate/edges.cpp plate/layers.cpp plate/plate_system.cpp plate/resolution.cpp plate/section.cpp)
chladni_strict(chladni_solver)
# OpenBLAS picks its kernels when the program runs, so the build needs no -march.
target_compile_definitions(chladni_solver PUBLIC EIGEN_USE_BLAS)
target_include_directories(chladni_solver SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
target_link_libraries(chladni_solver
  PUBLIC chladni_meshing Eigen3::Eigen PkgConfig::OpenBLAS
  PRIVATE PkgConfig::FFTW ${METIS_LIBRARY} ${DEAL_II_TARGET_RELEASE} Threads::Threads)
