netprox_test(data_tests netprox_data)
target_compile_definitions(data_tests PRIVATE $<$<BOOL:${NETPROX_MPI}>:NETPROX_WITH_METIS>)
