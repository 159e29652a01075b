netprox_test(layers_test)
