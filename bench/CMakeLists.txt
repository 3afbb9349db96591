# Built by bench/run, and not by default. The sources are configured regardless, so that they are linted.
add_custom_command(OUTPUT faust_peer.cpp
  COMMAND faust -vec -a ${CMAKE_CURRENT_SOURCE_DIR}/faust_peer.cpp.in ${CMAKE_CURRENT_SOURCE_DIR}/faust_bank.dsp -o faust_peer.cpp
  DEPENDS faust_bank.dsp faust_peer.cpp.in)
add_library(chladni_faust_peer STATIC EXCLUDE_FROM_ALL faust_peer.cpp)
target_compile_options(chladni_faust_peer PRIVATE -O3 -march=native -ffast-math)
target_compile_features(chladni_faust_peer PUBLIC cxx_std_20)
target_include_directories(chladni_faust_peer PUBLIC ${PROJECT_SOURCE_DIR})

foreach(name IN ITEMS lute_bench pair_bench runtime_bench struck_bench)
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.cpp)
  chladni_strict(${name})
  target_link_libraries(${name} PRIVATE chladni_faust_peer chladni_runtime fmt::fmt)
endforeach()
target_include_directories(runtime_bench PRIVATE ${PROJECT_SOURCE_DIR}/runtime/src)

add_executable(solver_bench EXCLUDE_FROM_ALL solver_bench.cpp)
chladni_strict(solver_bench)
target_link_libraries(solver_bench PRIVATE chladni_readers chladni_solver)
