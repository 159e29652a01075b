# The fuzzers themselves are built by the script `run`; this replays their seeds.
netprox_test(fuzz_tests netprox_dsl)
find_package(ZLIB REQUIRED)
target_link_libraries(fuzz_tests PRIVATE ZLIB::ZLIB)
