add_subdirectory(data)

# From a problem file to a Problem.
netprox_sources(sources syntax elaborate)
add_library(netprox_dsl STATIC ${sources})
target_include_directories(netprox_dsl PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_include_directories(netprox_dsl SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(netprox_dsl PUBLIC netprox_data PRIVATE Boost::headers Eigen3::Eigen)
