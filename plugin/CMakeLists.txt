# The LV2 plug-in, which also builds alone with the runtime.
cmake_minimum_required(VERSION 3.25)
project(chladni_plugin LANGUAGES C CXX)
include(../runtime/cmake/settings.cmake)
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(../runtime runtime EXCLUDE_FROM_ALL)
endif()
find_package(PkgConfig REQUIRED)
pkg_check_modules(LV2 REQUIRED IMPORTED_TARGET lv2>=1.18)

set(bundle ${CMAKE_BINARY_DIR}/lv2/chladni.lv2)
add_library(chladni_lv2 MODULE instrument_slot.cpp plugin.cpp)
chladni_strict(chladni_lv2)
set_target_properties(chladni_lv2 PROPERTIES
  OUTPUT_NAME chladni PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${bundle} CXX_VISIBILITY_PRESET hidden)
target_link_libraries(chladni_lv2 PRIVATE chladni_runtime PkgConfig::LV2)
# It keeps the runtime's symbols to itself. It is never unloaded, because HDF5 leaves handlers with the threads.
target_link_options(chladni_lv2 PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined LINKER:-z,nodelete)
configure_file(manifest.ttl ${bundle}/manifest.ttl COPYONLY)
configure_file(chladni.ttl ${bundle}/chladni.ttl COPYONLY)

install(TARGETS chladni_lv2 DESTINATION lib/lv2/chladni.lv2 COMPONENT plugin)
install(FILES manifest.ttl chladni.ttl DESTINATION lib/lv2/chladni.lv2 COMPONENT plugin)
