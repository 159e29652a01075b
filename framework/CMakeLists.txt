function(netprox_framework_library name)
  netprox_sources(sources ${ARGN})
  add_library(${name} STATIC ${sources})
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                            $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_libraries(${name} PUBLIC fmt::fmt)
endfunction()

# What a problem is and how it is rewritten, where its functions come from, and how ranks talk.
netprox_framework_library(netprox_model support model registry rewrite transport)
target_compile_definitions(netprox_model PRIVATE BOOST_DLL_USE_STD_FS)
target_link_libraries(netprox_model PRIVATE Boost::headers ${CMAKE_DL_LIBS})
if(NETPROX_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_link_libraries(netprox_model PRIVATE MPI::MPI_CXX)
  target_compile_definitions(netprox_model PRIVATE NETPROX_WITH_MPI)
endif()

# From a problem to its solution.
netprox_framework_library(netprox_solver simd linalg blocks compile scaling runtime)
target_link_libraries(netprox_solver PUBLIC netprox_model PRIVATE Eigen3::Eigen TBB::tbb)

# Results and states as files, and the checks of a plugin.
find_package(Threads REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
netprox_framework_library(netprox_io io verify)
target_link_libraries(netprox_io PUBLIC netprox_solver
                      PRIVATE nlohmann_json::nlohmann_json Threads::Threads)
target_include_directories(netprox_io SYSTEM PUBLIC ${XXHASH_INCLUDE_DIR})
