# The fuzzers themselves are built by the script `run`; this replays their seeds.
netprox_test(fuzz_tests netprox_dsl)
