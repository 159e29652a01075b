netprox_test(cli_tests netprox_cli nlohmann_json::nlohmann_json)
add_dependencies(cli_tests netprox)
