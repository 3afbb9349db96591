# The runtime, which also configures, builds and installs alone.
cmake_minimum_required(VERSION 3.25)
include(cmake/version.cmake)
project(chladni_runtime VERSION ${CHLADNI_VERSION} LANGUAGES C CXX)

include(cmake/settings.cmake)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_SHARED_LIBS "Build shared libraries" ON)
endif()
option(CHLADNI_LOADER "Build the HDF5 loader and the C interface" ON)

function(chladni_runtime_library name)
  add_library(chladni_${name} ${ARGN})
  add_library(Chladni::${name} ALIAS chladni_${name})
  chladni_strict(chladni_${name})
  set_target_properties(chladni_${name} PROPERTIES
    EXPORT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH "$ORIGIN")
  target_include_directories(chladni_${name} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(TARGETS chladni_${name} EXPORT ChladniTargets COMPONENT runtime)
endfunction()

find_package(hwy 1.0 REQUIRED)
chladni_sources(sources src/*.cpp)
chladni_runtime_library(core ${sources})
target_include_directories(chladni_core PRIVATE src)
target_link_libraries(chladni_core PRIVATE hwy::hwy)
if(NOT MSVC)
  # At -O2, GCC vectorises only loops whose length it knows, and with errno none that take a root.
  target_compile_options(chladni_core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> -fno-math-errno)
endif()

if(CHLADNI_LOADER)
  find_package(PkgConfig REQUIRED)
  # Debian can point the plain name at an MPI build.
  pkg_search_module(ChladniHdf5 REQUIRED IMPORTED_TARGET GLOBAL hdf5-serial hdf5)
  chladni_runtime_library(runtime loader/c_api.cpp loader/hdf5_reader.cpp loader/load.cpp loader/schema.cpp)
  target_link_libraries(chladni_runtime PUBLIC chladni_core PRIVATE PkgConfig::ChladniHdf5)

  file(RELATIVE_PATH CHLADNI_PC_TO_PREFIX ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  if(BUILD_SHARED_LIBS)
    set(CHLADNI_PC_REQUIRES "Requires.private")
  else()
    set(CHLADNI_PC_REQUIRES "Requires")
    set(CHLADNI_PC_STATIC_LIBS " -lstdc++ -lm")
  endif()
  configure_file(cmake/chladni.pc.in chladni.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/chladni.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT runtime)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Chladni)
configure_file(cmake/ChladniConfig.cmake.in ChladniConfig.cmake @ONLY)
write_basic_package_version_file(ChladniConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY include/ TYPE INCLUDE COMPONENT runtime)
install(EXPORT ChladniTargets NAMESPACE Chladni:: DESTINATION ${package_folder} COMPONENT runtime)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ChladniConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/ChladniConfigVersion.cmake
  DESTINATION ${package_folder} COMPONENT runtime)
