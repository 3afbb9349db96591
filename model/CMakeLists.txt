find_package(tomlplusplus REQUIRED)

set(library_file ${PROJECT_SOURCE_DIR}/data/materials.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${library_file})
file(READ ${library_file} MATERIAL_LIBRARY)
configure_file(material_library.cpp.in material_library.cpp @ONLY)

add_library(chladni_model STATIC
  curves.cpp force_signal.cpp mount.cpp partials.cpp read_drum.cpp read_playing.cpp read_revolved.cpp read_round.cpp
  read_settings.cpp round_model.cpp sound_file.cpp strikers.cpp
  entry.cpp geometry.cpp key_ports.cpp materials.cpp midi_file.cpp model.cpp notes.cpp read_model.cpp read_piano.cpp
  read_plate.cpp read_scale.cpp read_shapes.cpp scala.cpp table.cpp text.cpp thickness_map.cpp units.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/material_library.cpp)
chladni_strict(chladni_model)
target_include_directories(chladni_model PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(chladni_model PUBLIC chladni_core fmt::fmt PRIVATE tomlplusplus::tomlplusplus Eigen3::Eigen PkgConfig::SndFile)
# The solver builds Eigen on BLAS. Another name for the copy here keeps the linker from mixing the two.
set_source_files_properties(thickness_map.cpp PROPERTIES COMPILE_DEFINITIONS Eigen=EigenWithoutBlas)
