# Compiler settings shared by the whole project and by the runtime when it is built alone.
include_guard(GLOBAL)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(CHLADNI_WARNINGS_AS_ERRORS "Stop at any compiler warning" ${PROJECT_IS_TOP_LEVEL})

# The sources below the current folder that match the patterns, so that a new file needs no entry in a list.
function(chladni_sources variable)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

function(chladni_strict target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON COMPILE_WARNING_AS_ERROR ${CHLADNI_WARNINGS_AS_ERRORS})
  chladni_unite(${target})
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion)
  endif()
endfunction()

# Compiles the sources of each folder as one. Most of the time goes into the same headers, so this halves the build and
# the lint. It asks that no two files of a folder use one name for different things.
option(CHLADNI_UNITY "Compile each folder's sources together" ON)
function(chladni_unite target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CHLADNI_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    # Highway includes some files again for every instruction set, and one test file replaces malloc.
    if(source MATCHES "^[a-z0-9_/]+[.]cpp$" AND NOT IS_ABSOLUTE ${source} AND NOT source MATCHES "(^|/)kernels[.]|panel_matrix|ring_samples|green_samples|real_time")
      get_filename_component(folder ${source} DIRECTORY)
      string(MAKE_C_IDENTIFIER "all_${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
