# What the command and the library share of a run: its flags, and the files of its results.
netprox_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(netprox_run STATIC ${sources})
target_link_libraries(netprox_run PUBLIC netprox_dsl netprox_io)
target_compile_definitions(netprox_run PRIVATE NETPROX_VERSION="${PROJECT_VERSION}")
