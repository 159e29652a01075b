find_package(GTest REQUIRED)
include(GoogleTest)

# One test program from all the sources of the calling folder.
function(netprox_test name)
  netprox_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_compile_definitions(${name} PRIVATE NETPROX_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                             NETPROX_BUILD_DIR="${PROJECT_BINARY_DIR}")
  # The tests' own code need not be fast, and builds in half the time unoptimised.
  target_compile_options(${name} PRIVATE -O0)
  # Beside the binary, a test finds the bundled plugins as the binary does.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
