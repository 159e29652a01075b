find_package(Threads REQUIRED)

netprox_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(FILTER sources EXCLUDE REGEX "/cli/(main|allocation)\\.cpp$")
add_library(netprox_cli STATIC ${sources})
target_link_libraries(netprox_cli PUBLIC netprox_run
                      PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads)
target_compile_definitions(netprox_cli PRIVATE NETPROX_VERSION="${PROJECT_VERSION}")

add_executable(netprox main.cpp allocation.cpp)
target_link_libraries(netprox PRIVATE netprox_cli)
set_target_properties(netprox PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(netprox netprox_plugins)
