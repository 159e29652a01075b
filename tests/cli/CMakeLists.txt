netprox_test(cli_tests netprox_cli nlohmann_json::nlohmann_json)

# The fixtures are libraries of their own, in <build>/cli_fixtures.
foreach(source unruly.cpp mocks.c)
  cmake_path(GET source STEM name)
  add_library(cli_${name} MODULE fixtures/${source})
  target_include_directories(cli_${name} PRIVATE ${PROJECT_SOURCE_DIR}/framework/include)
  target_compile_options(cli_${name} PRIVATE -O0 -fno-sanitize=all)
  set_target_properties(cli_${name} PROPERTIES OUTPUT_NAME ${name} PREFIX ""
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/cli_fixtures)
endforeach()
get_target_property(sources cli_tests SOURCES)
list(FILTER sources EXCLUDE REGEX "/fixtures/[^/]*$")
set_target_properties(cli_tests PROPERTIES SOURCES "${sources}")
add_dependencies(cli_tests netprox cli_unruly cli_mocks)
