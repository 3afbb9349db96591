# It reads the solver's plain structs, but links none of its libraries.
add_library(chladni_exporter STATIC 
  atomic_file.cpp hdf5_writer.cpp read_modes.cpp wav_writer.cpp write_database.cpp write_playback.cpp)
chladni_strict(chladni_exporter)
target_include_directories(chladni_exporter PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(chladni_exporter PUBLIC CHLADNI_VERSION="${PROJECT_VERSION}")
target_link_libraries(chladni_exporter PUBLIC chladni_runtime PkgConfig::ChladniHdf5 PRIVATE fmt::fmt PkgConfig::SndFile)
