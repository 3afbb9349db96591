# Built by bench/run, and not by default. The sources are configured regardless, so that they are linted.
add_library(chladni_runtime_bench OBJECT EXCLUDE_FROM_ALL runtime_bench.cpp)
chladni_strict(chladni_runtime_bench)
target_include_directories(chladni_runtime_bench PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(chladni_runtime_bench PUBLIC chladni_runtime fmt::fmt)

add_custom_command(OUTPUT faust_peer.cpp
  COMMAND faust -vec -a ${CMAKE_CURRENT_SOURCE_DIR}/faust_peer.cpp.in ${CMAKE_CURRENT_SOURCE_DIR}/faust_bank.dsp -o faust_peer.cpp
  DEPENDS faust_bank.dsp faust_peer.cpp.in)
add_executable(runtime_bench EXCLUDE_FROM_ALL faust_peer.cpp)
set_source_files_properties(faust_peer.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffast-math")
target_link_libraries(runtime_bench PRIVATE chladni_runtime_bench)

add_executable(solver_bench EXCLUDE_FROM_ALL solver_bench.cpp)
chladni_strict(solver_bench)
target_link_libraries(solver_bench PRIVATE chladni_solver)
