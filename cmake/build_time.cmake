# What keeps a full build, and clang-tidy after it, short. Include it after the last target.

# Only the solver and the plugins gain from -O3.
target_compile_options(netprox_cli PRIVATE $<$<CONFIG:Release>:-O1>)
foreach(target netprox_model netprox_data netprox_dsl netprox_library)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2>)
endforeach()

# Most of a file's cost is the library headers', so a folder's files are compiled as one. Their
# file-local names must therefore differ. The round's own code is kept apart, so that what the
# compiler inlines there does not depend on the neighbouring files.
function(netprox_join_sources target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  list(LENGTH sources count)
  if(count LESS 2)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  foreach(source IN LISTS sources)
    if(source MATCHES "/([a-z_0-9]+)/[^/]+$")
      set(folder ${CMAKE_MATCH_1})
      if(NOT folder MATCHES "^(blocks|runtime)$")
        set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP ${folder})
      endif()
    endif()
  endforeach()
endfunction()

function(netprox_join_all_sources directory)
  get_property(targets DIRECTORY ${directory} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    netprox_join_sources(${target})
  endforeach()
  get_property(children DIRECTORY ${directory} PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    netprox_join_all_sources(${child})
  endforeach()
endfunction()

if(NETPROX_UNITY)
  netprox_join_all_sources(${PROJECT_SOURCE_DIR})
endif()
