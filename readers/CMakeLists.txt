find_package(tomlplusplus REQUIRED)
pkg_check_modules(Drawings REQUIRED IMPORTED_TARGET dxflib pugixml geos)

chladni_embed(../data/materials.toml MATERIAL_LIBRARY)
configure_file(toml/material_library.cpp.in material_library.cpp @ONLY)

chladni_sources(sources *.cpp)
add_library(chladni_readers STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/material_library.cpp)
chladni_strict(chladni_readers)
target_link_libraries(chladni_readers
  PUBLIC chladni_model PRIVATE Eigen3::Eigen PkgConfig::Drawings tomlplusplus::tomlplusplus PkgConfig::SndFile)
