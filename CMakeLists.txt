cmake_minimum_required(VERSION 3.25)
include(runtime/cmake/version.cmake)
project(chladni VERSION ${CHLADNI_VERSION} LANGUAGES C CXX)

include(runtime/cmake/settings.cmake)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

add_subdirectory(runtime)
add_subdirectory(model)
add_subdirectory(meshing)
add_subdirectory(solver)
add_subdirectory(exporter)
add_subdirectory(cli)
