# The package `netprox`. In a build tree it is <build>/python/netprox, where the tests import it.
find_package(Python 3.11 REQUIRED GLOBAL COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

netprox_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/src)
nanobind_add_module(netprox_python NB_STATIC NB_SUPPRESS_WARNINGS ${sources})
target_compile_options(nanobind-static PRIVATE -w)
target_link_libraries(netprox_python PRIVATE netprox::netprox)
target_include_directories(netprox_python PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(netprox_python PRIVATE NETPROX_VERSION="${PROJECT_VERSION}")
set(package ${CMAKE_CURRENT_BINARY_DIR}/netprox)
set_target_properties(netprox_python PROPERTIES
  OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY ${package}
  INSTALL_RPATH $ORIGIN/lib)
add_dependencies(netprox_python netprox)

file(MAKE_DIRECTORY ${package}/bin)
file(GLOB modules CONFIGURE_DEPENDS netprox/*.py)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_BINARY_DIR}/netprox ${package}/bin/netprox SYMBOLIC)

# In a wheel the package's folder is the prefix of an ordinary installation.
if(SKBUILD)
  install(TARGETS netprox_python DESTINATION .)
  # A wheel has no links, and would hold the library three times.
  set_property(TARGET netprox_library PROPERTY VERSION)
  set_property(TARGET netprox_library PROPERTY SOVERSION)
endif()
