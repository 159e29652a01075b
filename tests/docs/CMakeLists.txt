netprox_test(docs_test netprox::netprox)

# The C++ blocks of api.md become api_1.inc, api_2.inc and so on.
set(page ${PROJECT_SOURCE_DIR}/docs/api.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} rest)
set(count 0)
while(rest MATCHES "```cpp\n([^`]*)```(.*)")
  math(EXPR count "${count} + 1")
  set(rest "${CMAKE_MATCH_2}")
  file(CONFIGURE OUTPUT api_${count}.inc CONTENT "@CMAKE_MATCH_1@" @ONLY)
endwhile()
target_include_directories(docs_test PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(docs_test PRIVATE NETPROX_API_BLOCKS=${count})
