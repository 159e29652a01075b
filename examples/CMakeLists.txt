cmake_minimum_required(VERSION 3.25)
project(embed CXX)

if(NOT TARGET netprox::netprox)  # it is there already after FetchContent
  find_package(netprox 0.1 REQUIRED)
endif()

add_executable(embed embed.cpp)
target_link_libraries(embed PRIVATE netprox::netprox)
