find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_library(chladni_console STATIC console.cpp summary.cpp)
chladni_strict(chladni_console)
target_link_libraries(chladni_console PUBLIC chladni_exporter chladni_model)

add_executable(chladni info.cpp main.cpp places.cpp render.cpp response.cpp start_solver.cpp)
chladni_strict(chladni)
target_link_libraries(chladni PRIVATE chladni_console CLI11::CLI11 nlohmann_json::nlohmann_json)

# The serial HDF5 comes first: deal.II brings the MPI build, which has the same names under other versions.
add_executable(chladni-solve mpi_team.cpp solve_main.cpp)
chladni_strict(chladni-solve)
target_link_libraries(chladni-solve PRIVATE PkgConfig::ChladniHdf5 chladni_console chladni_solver MPI::MPI_CXX)
add_dependencies(chladni chladni-solve)

install(TARGETS chladni chladni-solve COMPONENT tool)
