find_package(Catch2 2.13 REQUIRED)
find_package(hwy REQUIRED)
pkg_check_modules(Lilv REQUIRED IMPORTED_TARGET lilv-0)
# Debian's own Python is the one that sees its h5py.
find_program(CHLADNI_PYTHON python3 HINTS /usr/bin REQUIRED)
include(Catch)

set(solved ${CMAKE_CURRENT_BINARY_DIR})
add_library(chladni_test_support STATIC support/files.cpp support/plates.cpp support/sound.cpp)
chladni_strict(chladni_test_support)
target_compile_definitions(chladni_test_support PRIVATE
  CHLADNI_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CHLADNI_SOLVED_DIR="${solved}")
target_link_libraries(chladni_test_support PUBLIC chladni_model chladni_runtime)

# chladni_tests(NAME SOURCES ... [LIBRARIES ...] [PROPERTIES ...])
function(chladni_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOURCES;LIBRARIES;PROPERTIES")
  add_executable(${name}_tests ${given_SOURCES})
  chladni_strict(${name}_tests)
  # Catch2's macros take twice as long to compile optimised, and the tests' own code does little.
  target_compile_options(${name}_tests PRIVATE -O0)
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name}_tests PRIVATE ${given_LIBRARIES} chladni_test_support Catch2::Catch2WithMain)
  catch_discover_tests(${name}_tests TEST_PREFIX "${name}: " PROPERTIES TIMEOUT 900 ${given_PROPERTIES})
endfunction()

add_library(chladni_readers STATIC fuzz/readers.cpp)
chladni_strict(chladni_readers)
target_link_libraries(chladni_readers PUBLIC chladni_test_support chladni_matching PRIVATE PkgConfig::ChladniHdf5)
# Without libFuzzer it is only configured, so that it is linted.
if(CHLADNI_LIBFUZZER)
  add_executable(fuzzer fuzz/fuzzer.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzzer OBJECT EXCLUDE_FROM_ALL fuzz/fuzzer.cpp)
endif()
chladni_strict(fuzzer)
target_link_libraries(fuzzer PRIVATE chladni_readers)

chladni_tests(model LIBRARIES chladni_readers SOURCES
  fuzz/seeds_test.cpp model/midi_test.cpp model/model_file_test.cpp model/tables_test.cpp)
chladni_tests(meshing SOURCES meshing/mesh_test.cpp LIBRARIES chladni_meshing)
chladni_tests(solver LIBRARIES PkgConfig::ChladniHdf5 chladni_exporter chladni_solver SOURCES
  solver/box_test.cpp solver/closed_forms_test.cpp solver/exterior_test.cpp solver/properties_test.cpp
  solver/published_plates_test.cpp solver/radiation_test.cpp solver/spectrum_test.cpp)
chladni_tests(runtime SOURCES runtime/controls_test.cpp runtime/kernels_test.cpp runtime/pad_test.cpp
  runtime/player_test.cpp runtime/strings_test.cpp support/real_time.cpp LIBRARIES hwy::hwy Threads::Threads ${CMAKE_DL_LIBS})

foreach(name IN ITEMS grand bass church-bell guitar snare timpano tom violin)
  add_test(NAME "examples: ${name} solves"
    COMMAND chladni solve ${PROJECT_SOURCE_DIR}/examples/${name}.toml -o ${solved}/${name}.h5)
  set_tests_properties("examples: ${name} solves" PROPERTIES FIXTURES_SETUP examples)
endforeach()
chladni_tests(piano SOURCES piano/grand_test.cpp PROPERTIES FIXTURES_REQUIRED examples)
chladni_tests(hosted SOURCES lute/bowed_test.cpp lute/plucked_test.cpp plugin/host.cpp plugin/plugin_test.cpp
  struck/struck_test.cpp support/real_time.cpp
  LIBRARIES PkgConfig::Lilv Threads::Threads ${CMAKE_DL_LIBS} PROPERTIES FIXTURES_REQUIRED examples)
target_compile_definitions(hosted_tests PRIVATE CHLADNI_BUNDLE="${CMAKE_BINARY_DIR}/lv2/chladni.lv2")
add_dependencies(hosted_tests chladni_lv2)

# The programs, driven as a user's scripts would, and their files read by h5py and SciPy.
foreach(name IN ITEMS
    bells database designing drawings drums embedding failures installing limits lutes measured public_data
    recordings rendering revolved showing solving)
  add_test(NAME "commands: ${name}" COMMAND ${CHLADNI_PYTHON} -B -m unittest -v test_${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/commands)
  set_tests_properties("commands: ${name}" PROPERTIES FIXTURES_REQUIRED examples TIMEOUT 1200
    ENVIRONMENT "CHLADNI=$<TARGET_FILE:chladni>;CHLADNI_SOLVED=${solved}" SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()
