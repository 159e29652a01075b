find_package(benchmark REQUIRED)

# The loops to measure against get every advantage: this processor's instructions, and fused
# multiply-adds. They are never installed.
add_library(netprox_fused STATIC fused_loop.cpp edge_list_loop.cpp stencil_loop.cpp)
target_link_libraries(netprox_fused PUBLIC netprox_dsl Boost::headers)
target_compile_options(netprox_fused PRIVATE -march=native -ffp-contract=fast -Wno-psabi
                       -Wno-unknown-pragmas)

add_executable(netprox_bench grid_case.cpp prox_bench.cpp solver_bench.cpp)
target_link_libraries(netprox_bench PRIVATE netprox_fused netprox_solver benchmark::benchmark_main)
target_compile_definitions(netprox_bench PRIVATE NETPROX_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                 NETPROX_BUILD_DIR="${PROJECT_BINARY_DIR}")
set_target_properties(netprox_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(netprox_bench netprox_plugins)

if(NETPROX_TESTS)
  add_test(NAME Bench.FusedLoopsReachTheSolversObjective
           COMMAND netprox_bench --benchmark_filter=_solve/small)
  set_tests_properties(Bench.FusedLoopsReachTheSolversObjective PROPERTIES
    PASS_REGULAR_EXPRESSION "stencil_solve/small_B.*rounds=" FAIL_REGULAR_EXPRESSION "ERROR")
endif()
