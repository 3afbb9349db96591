find_package(CLI11 REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_library(chladni_console STATIC console.cpp summary.cpp)
chladni_strict(chladni_console)
target_link_libraries(chladni_console PUBLIC chladni_exporter chladni_model)

foreach(file IN ITEMS data/starters/bell data/starters/drum data/starters/piano data/starters/plate data/starters/shell
    examples/bass examples/guitar examples/violin)
  get_filename_component(kind ${file} NAME)
  chladni_embed(../${file}.toml text)
  string(APPEND STARTERS "{\"${kind}\", R\"model(${text})model\"},")
endforeach()
chladni_embed(../examples/tuning-fork.toml text)
string(APPEND STARTERS "{\"solid\", R\"model(${text})model\"},")
chladni_embed(../examples/tuning-fork.step STARTER_SHAPE)
configure_file(starters.cpp.in starters.cpp @ONLY)

add_executable(chladni analyze.cpp calibrate.cpp check.cpp compare.cpp database_commands.cpp main.cpp model_commands.cpp render.cpp response.cpp
  sweep.cpp ${CMAKE_CURRENT_BINARY_DIR}/starters.cpp)
chladni_strict(chladni)
target_link_libraries(chladni PRIVATE chladni_console chladni_design CLI11::CLI11)

# The serial HDF5 comes first: deal.II brings the MPI build, which has the same names under other versions.
add_executable(chladni-solve fit.cpp mpi_team.cpp solve_main.cpp)
chladni_strict(chladni-solve)
target_link_libraries(chladni-solve PRIVATE PkgConfig::ChladniHdf5 chladni_console chladni_fit chladni_solving MPI::MPI_CXX)
add_dependencies(chladni chladni-solve)

install(TARGETS chladni chladni-solve COMPONENT tool)
