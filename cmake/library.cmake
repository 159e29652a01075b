# What other projects link against. The names are the same after find_package and FetchContent.

# netprox::plugin: the headers, for plugin authors.
add_library(netprox_headers INTERFACE)
add_library(netprox::plugin ALIAS netprox_headers)
set_target_properties(netprox_headers PROPERTIES EXPORT_NAME plugin)
target_compile_features(netprox_headers INTERFACE cxx_std_20)
target_include_directories(netprox_headers INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/framework/include>
  $<INSTALL_INTERFACE:include>)

# netprox::netprox: the loader, the builder and the solver. As one shared library it keeps its
# dependencies to itself, and knows from its own path where the bundled plugins are.
set(parts netprox_run netprox_dsl netprox_data netprox_io netprox_solver netprox_model)
netprox_sources(sources framework/builder framework/embed api)
add_library(netprox_library SHARED ${sources})
add_library(netprox::netprox ALIAS netprox_library)
foreach(part IN LISTS parts)
  target_sources(netprox_library PRIVATE $<TARGET_OBJECTS:${part}>)
endforeach()
target_link_libraries(netprox_library PUBLIC netprox_headers
                      PRIVATE ${parts} nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_include_directories(netprox_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/dsl/include>)
set_target_properties(netprox_library PROPERTIES
  EXPORT_NAME netprox
  OUTPUT_NAME netprox
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_options(netprox_library PRIVATE
  LINKER:--no-undefined LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
add_dependencies(netprox_library netprox_plugins)

# The build tree is a package too.
include(CMakePackageConfigHelpers)
export(TARGETS netprox_headers netprox_library NAMESPACE netprox::
       FILE ${PROJECT_BINARY_DIR}/netproxTargets.cmake)
configure_file(cmake/netproxConfig.cmake netproxConfig.cmake COPYONLY)
# Source that compiled with an earlier release compiles with this one.
write_basic_package_version_file(netproxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
