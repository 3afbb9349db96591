find_package(Catch2 2.13 REQUIRED)
find_package(hwy REQUIRED)
pkg_check_modules(Lilv REQUIRED IMPORTED_TARGET lilv-0)
# Debian's own Python is the one that sees its h5py.
find_program(CHLADNI_PYTHON python3 HINTS /usr/bin REQUIRED)
include(Catch)

set(solved ${CMAKE_CURRENT_BINARY_DIR})
chladni_sources(sources support/*.cpp)
# It replaces malloc, so only the programs that count allocations get it.
list(REMOVE_ITEM sources support/real_time.cpp)
add_library(chladni_test_support STATIC ${sources})
chladni_strict(chladni_test_support)
target_compile_definitions(chladni_test_support PRIVATE
  CHLADNI_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CHLADNI_SOLVED_DIR="${solved}")
target_link_libraries(chladni_test_support PUBLIC chladni_readers chladni_runtime)

# chladni_tests(NAME SOURCES PATTERN... [LIBRARIES ...] [PROPERTIES ...])
function(chladni_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOURCES;LIBRARIES;PROPERTIES")
  chladni_sources(sources ${given_SOURCES})
  add_executable(${name}_tests ${sources})
  chladni_strict(${name}_tests)
  # Catch2's macros take twice as long to compile optimised, and the tests' own code does little.
  target_compile_options(${name}_tests PRIVATE -O0)
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name}_tests PRIVATE ${given_LIBRARIES} chladni_test_support Catch2::Catch2WithMain)
  catch_discover_tests(${name}_tests TEST_PREFIX "${name}: " PROPERTIES TIMEOUT 900 ${given_PROPERTIES})
endfunction()

add_library(chladni_fuzzed_readers STATIC fuzz/readers.cpp)
chladni_strict(chladni_fuzzed_readers)
target_link_libraries(chladni_fuzzed_readers PUBLIC chladni_test_support chladni_matching PRIVATE PkgConfig::ChladniHdf5)
# Without libFuzzer it is only configured, so that it is linted.
if(CHLADNI_LIBFUZZER)
  add_executable(fuzzer fuzz/fuzzer.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzzer OBJECT EXCLUDE_FROM_ALL fuzz/fuzzer.cpp)
endif()
chladni_strict(fuzzer)
target_link_libraries(fuzzer PRIVATE chladni_fuzzed_readers)

chladni_tests(model LIBRARIES chladni_fuzzed_readers SOURCES fuzz/seeds_test.cpp model/*.cpp)
chladni_tests(meshing SOURCES meshing/*.cpp LIBRARIES chladni_meshing)
chladni_tests(solver LIBRARIES PkgConfig::ChladniHdf5 chladni_design chladni_solving SOURCES pipeline/*.cpp solver/*.cpp)
chladni_tests(runtime SOURCES runtime/*.cpp support/real_time.cpp LIBRARIES hwy::hwy Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(runtime_tests PRIVATE ${PROJECT_SOURCE_DIR}/runtime/src)

foreach(name IN ITEMS grand bass church-bell guitar snare timpano tom tuning-fork violin xylophone)
  add_test(NAME "examples: ${name} solves"
    COMMAND chladni solve ${PROJECT_SOURCE_DIR}/examples/${name}.toml -o ${solved}/${name}.h5)
  set_tests_properties("examples: ${name} solves" PROPERTIES FIXTURES_SETUP examples)
endforeach()
chladni_tests(piano SOURCES piano/*.cpp PROPERTIES FIXTURES_REQUIRED examples)
chladni_tests(hosted SOURCES lute/*.cpp plugin/*.cpp struck/*.cpp support/real_time.cpp
  LIBRARIES PkgConfig::Lilv Threads::Threads ${CMAKE_DL_LIBS} PROPERTIES FIXTURES_REQUIRED examples)
target_compile_definitions(hosted_tests PRIVATE CHLADNI_BUNDLE="${CMAKE_BINARY_DIR}/lv2/chladni.lv2")
add_dependencies(hosted_tests chladni_lv2)

# The programs, driven as a user's scripts would, and their files read by h5py and SciPy.
chladni_sources(scripts commands/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "commands/test_(.*)[.]py" "\\1" name ${script})
  add_test(NAME "commands: ${name}" COMMAND ${CHLADNI_PYTHON} -B -m unittest -v test_${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/commands)
  set_tests_properties("commands: ${name}" PROPERTIES FIXTURES_REQUIRED examples TIMEOUT 1200
    ENVIRONMENT "CHLADNI=$<TARGET_FILE:chladni>;CHLADNI_SOLVED=${solved}" SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()
