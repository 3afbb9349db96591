find_package(nlohmann_json REQUIRED)

chladni_sources(sources *.cpp)
add_library(chladni_exporter STATIC ${sources})
chladni_strict(chladni_exporter)
target_compile_definitions(chladni_exporter PUBLIC CHLADNI_VERSION="${PROJECT_VERSION}")
target_link_libraries(chladni_exporter
  PUBLIC chladni_analysis chladni_runtime chladni_body PkgConfig::ChladniHdf5 PRIVATE PkgConfig::SndFile nlohmann_json::nlohmann_json)
