cmake_minimum_required(VERSION 3.25)
project(netprox VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Convex optimisation on networks")

option(NETPROX_MPI "Run across machines with MPI" ON)
option(NETPROX_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(NETPROX_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(NETPROX_PYTHON "Build the Python package" OFF)
option(NETPROX_WERROR "Treat warnings as errors" OFF)
option(NETPROX_UNITY "Compile each folder as one unit: a faster full build, a slower rebuild" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Without fused multiply-adds, every instruction set gives the same bits.
add_compile_options(-Wall -Wextra -Wpedantic -ffp-contract=off -fno-math-errno
                    -fno-trapping-math $<$<BOOL:${NETPROX_WERROR}>:-Werror>)
# Clang would warn of libstdc++ 12's own stable_sort, and of names in the other files of a unit.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wshadow>
                    "$<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations;-Wno-psabi>")

include(GNUInstallDirs)
find_package(Boost 1.74 REQUIRED)
# Asked for a version, Eigen's package refuses every later major one.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "netprox needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Each folder's sources are all the .cpp files below it.
function(netprox_sources result)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${ARGN})
  set(${result} ${found} PARENT_SCOPE)
endfunction()

add_subdirectory(framework)
add_subdirectory(plugins)
add_subdirectory(dsl)
add_subdirectory(run)
add_subdirectory(cli)
include(cmake/library.cmake)
include(cmake/install.cmake)
if(NETPROX_PYTHON)
  add_subdirectory(python)
endif()
if(NETPROX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(NETPROX_BENCHMARKS)
  add_subdirectory(bench)
endif()
include(cmake/build_time.cmake)
