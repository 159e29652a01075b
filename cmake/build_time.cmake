# What keeps a full build, and clang-tidy after it, short. Include it after the last target.

set(netprox_common_headers
  <algorithm> <chrono> <cmath> <filesystem> <fstream> <functional> <map> <memory> <numeric>
  <optional> <set> <span> <sstream> <string> <unordered_map> <variant> <vector>)

# Targets of one level share one precompiled copy of the common headers. It comes from a target of
# its own, since g++ uses it only where each macro of its command line is defined too.
function(netprox_optimise level)
  set(headers netprox_headers_${level})
  if(NETPROX_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE STREQUAL Release)
    file(CONFIGURE OUTPUT ${headers}.cxx CONTENT "")
    add_library(${headers} OBJECT ${PROJECT_BINARY_DIR}/${headers}.cxx)
    target_link_libraries(${headers} PRIVATE fmt::fmt)
    target_compile_options(${headers} PRIVATE -${level})
    target_precompile_headers(${headers} PRIVATE ${netprox_common_headers} <fmt/format.h>)
  endif()
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-${level}>)
    if(TARGET ${headers})
      target_precompile_headers(${target} REUSE_FROM ${headers})
    endif()
  endforeach()
endfunction()

# Only the solver and the plugins gain from -O3.
netprox_optimise(O1 netprox_cli netprox_run netprox_io)
netprox_optimise(O2 netprox_model netprox_data netprox_dsl netprox_library)
netprox_optimise(O3 netprox_solver)

# Instrumented code is slow to optimise, so under sanitizers only what runs every round is.
get_target_property(bundled_plugins netprox_plugins NETPROX_LIBRARIES)
foreach(target netprox_solver ${bundled_plugins})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Sanitize>:-O1>)
endforeach()

# Clang's `flatten` inlines only the direct calls, which would leave the loops below them without
# the vector instructions that their caller was compiled for. See also simd/lanes.hpp.
list(REMOVE_ITEM bundled_plugins netprox_plugin_matrices)
foreach(target netprox_solver ${bundled_plugins})
  target_compile_options(${target} PRIVATE
    "$<$<AND:$<CXX_COMPILER_ID:Clang>,$<CONFIG:Release>>:SHELL:-mllvm -inline-threshold=4000>")
endforeach()

# Most of a file's cost is the library headers', so a folder's files are compiled as one. Their
# file-local names must therefore differ.
function(netprox_join_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(home ${target} SOURCE_DIR)
  foreach(source IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP ${folder})
  endforeach()
endfunction()

# Where files are compiled one by one, the library headers are parsed once for each target.
function(netprox_precompile_headers target)
  target_precompile_headers(${target} PRIVATE ${netprox_common_headers})
  get_target_property(libraries ${target} LINK_LIBRARIES)
  if(GTest::gmock IN_LIST libraries)
    target_precompile_headers(${target} PRIVATE <gmock/gmock.h>)
  endif()
endfunction()

function(netprox_shorten_target target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  list(LENGTH sources count)
  if(NETPROX_UNITY AND count GREATER 1)
    netprox_join_sources(${target} ${sources})
  elseif(count GREATER 2)
    netprox_precompile_headers(${target})
  endif()
endfunction()

function(netprox_shorten_build directory)
  get_property(targets DIRECTORY ${directory} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    if(NOT target MATCHES "^nanobind")
      netprox_shorten_target(${target})
    endif()
  endforeach()
  get_property(children DIRECTORY ${directory} PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    netprox_shorten_build(${child})
  endforeach()
endfunction()

netprox_shorten_build(${PROJECT_SOURCE_DIR})
