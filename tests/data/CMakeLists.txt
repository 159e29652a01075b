netprox_test(data_tests netprox_data)
find_package(ZLIB REQUIRED)
target_link_libraries(data_tests PRIVATE ZLIB::ZLIB)
target_compile_definitions(data_tests PRIVATE $<$<BOOL:${NETPROX_MPI}>:NETPROX_WITH_METIS>)
