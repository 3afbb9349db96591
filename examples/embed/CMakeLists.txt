# A project of its own, which uses the installed runtime.
cmake_minimum_required(VERSION 3.25)
project(chord LANGUAGES CXX)
find_package(Chladni REQUIRED)
add_executable(chord chord.cpp)
target_link_libraries(chord PRIVATE Chladni::runtime)
