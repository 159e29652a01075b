netprox_test(gallery_test netprox::netprox nlohmann_json::nlohmann_json)
