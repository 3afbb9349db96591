find_package(nlohmann_json REQUIRED)

chladni_embed(pages/page.css PAGE_STYLE)
chladni_embed(pages/viewer.js PAGE_SCRIPT)
configure_file(pages/page_assets.cpp.in page_assets.cpp @ONLY)

# It reads the solver's plain structs, but links none of its libraries.
add_library(chladni_exporter STATIC
  atomic_file.cpp hdf5_writer.cpp mode_figures.cpp perform.cpp read_modes.cpp rewrite_database.cpp text_output.cpp
  wav_writer.cpp write_database.cpp write_playback.cpp formats/analysis_table.cpp formats/csv.cpp formats/faust.cpp
  formats/json.cpp formats/shape_mesh.cpp formats/uff.cpp formats/vtu.cpp pages/chart.cpp pages/page.cpp
  pages/plots.cpp pages/report.cpp pages/sketch.cpp pages/sounds.cpp pages/viewer_data.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/page_assets.cpp)
chladni_strict(chladni_exporter)
target_compile_definitions(chladni_exporter PUBLIC CHLADNI_VERSION="${PROJECT_VERSION}")
target_link_libraries(chladni_exporter
  PUBLIC chladni_analysis chladni_runtime chladni_surface PkgConfig::ChladniHdf5 PRIVATE PkgConfig::SndFile nlohmann_json::nlohmann_json)
