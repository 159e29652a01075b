netprox_test(docs_test netprox::netprox)
