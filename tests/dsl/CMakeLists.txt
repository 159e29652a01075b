netprox_test(dsl_tests netprox_dsl netprox::netprox)
add_dependencies(dsl_tests netprox_plugins plugin_fixtures)
