find_package(tomlplusplus REQUIRED)
pkg_check_modules(Drawings REQUIRED IMPORTED_TARGET dxflib pugixml geos)

chladni_embed(../data/materials.toml MATERIAL_LIBRARY)
configure_file(toml/material_library.cpp.in material_library.cpp @ONLY)

chladni_sources(sources *.cpp)
list(FILTER sources EXCLUDE REGEX "^solids/cad/")
add_library(chladni_readers STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/material_library.cpp)
chladni_strict(chladni_readers)
target_link_libraries(chladni_readers
  PUBLIC chladni_model PRIVATE Eigen3::Eigen PkgConfig::Drawings tomlplusplus::tomlplusplus PkgConfig::SndFile)

# OpenCASCADE reads CAD files in a program of its own, which whatever reads a model may start.
find_path(OCCT_INCLUDE_DIR Standard.hxx PATH_SUFFIXES opencascade REQUIRED)
chladni_sources(sources solids/cad/*.cpp)
add_executable(chladni-cad ${sources} solids/cad_answer.cpp)
chladni_strict(chladni-cad)
target_include_directories(chladni-cad SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(chladni-cad PRIVATE chladni_model)
foreach(toolkit IN ITEMS TKXDESTEP TKXDEIGES TKSTEP TKSTEPBase TKIGES TKXSBase TKXCAF TKLCAF TKMesh TKBO TKShHealing TKTopAlgo
    TKBRep TKGeomBase TKG3d TKMath TKernel)
  find_library(OCCT_${toolkit} ${toolkit} REQUIRED)
  target_link_libraries(chladni-cad PRIVATE ${OCCT_${toolkit}})
endforeach()
add_dependencies(chladni_readers chladni-cad)
install(TARGETS chladni-cad COMPONENT tool)
