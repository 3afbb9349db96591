find_package(tomlplusplus REQUIRED)
pkg_check_modules(Drawings REQUIRED IMPORTED_TARGET dxflib pugixml)

chladni_embed(../data/materials.toml MATERIAL_LIBRARY)
configure_file(material_library.cpp.in material_library.cpp @ONLY)

add_library(chladni_model STATIC
  arching.cpp curves.cpp entry.cpp force_signal.cpp geometry.cpp key_ports.cpp materials.cpp midi_file.cpp model.cpp
  model_text.cpp mount.cpp notes.cpp partials.cpp place_lute.cpp plate_mass.cpp read_assembly.cpp read_drum.cpp
  read_file_shapes.cpp read_lute.cpp read_maps.cpp read_model.cpp read_piano.cpp read_plate.cpp read_playing.cpp
  read_revolved.cpp read_round.cpp read_scale.cpp read_settings.cpp read_shapes.cpp round_model.cpp scala.cpp
  sound_file.cpp strikers.cpp table.cpp text.cpp thickness_map.cpp toml_hints.cpp units.cpp drawing/chain.cpp
  drawing/dxf_pairs.cpp drawing/figures.cpp drawing/read_dxf.cpp drawing/read_svg.cpp drawing/svg_syntax.cpp
  drawing/untangle.cpp measured/read_measurement.cpp measured/response_table.cpp measured/uff.cpp
  measured/uff_function.cpp measured/uff_modes.cpp measured/uff_records.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/material_library.cpp)
chladni_strict(chladni_model)
target_include_directories(chladni_model PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(chladni_model
  PUBLIC chladni_core fmt::fmt PRIVATE PkgConfig::Drawings tomlplusplus::tomlplusplus Eigen3::Eigen PkgConfig::SndFile)
# The solver builds Eigen on BLAS. Another name for the copy here keeps the linker from mixing the two.
set_source_files_properties(arching.cpp thickness_map.cpp PROPERTIES COMPILE_DEFINITIONS Eigen=EigenWithoutBlas)
