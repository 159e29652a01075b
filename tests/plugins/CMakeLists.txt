add_subdirectory(fixtures)
netprox_test(plugins_test netprox_cli nlohmann_json::nlohmann_json)
add_dependencies(plugins_test netprox plugin_fixtures)

# The fixtures are libraries of their own, not part of the test program.
netprox_sources(fixtures ${CMAKE_CURRENT_SOURCE_DIR}/fixtures)
set_source_files_properties(${fixtures} PROPERTIES HEADER_FILE_ONLY ON)
