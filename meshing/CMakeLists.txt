find_library(GMSH_LIBRARY gmsh REQUIRED)
find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)

chladni_sources(sources *.cpp)
add_library(chladni_meshing STATIC ${sources})
chladni_strict(chladni_meshing)
target_include_directories(chladni_meshing SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(chladni_meshing PUBLIC chladni_model PRIVATE ${GMSH_LIBRARY})
