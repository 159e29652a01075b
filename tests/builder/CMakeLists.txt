netprox_test(builder_test netprox::netprox)
