# One library from each source file. They see only the headers that are installed.
add_custom_target(netprox_plugins ALL)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(target netprox_plugin_${name})
  add_library(${target} MODULE ${source})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/framework/include)
  target_compile_definitions(${target} PRIVATE NETPROX_PLUGIN_AVX512)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name}
    PREFIX ""
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  add_dependencies(netprox_plugins ${target})
  set_property(TARGET netprox_plugins APPEND PROPERTY NETPROX_LIBRARIES ${target})
endforeach()
target_link_libraries(netprox_plugin_matrices PRIVATE Eigen3::Eigen)
