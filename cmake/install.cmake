# The folders are fixed, not GNUInstallDirs': the binary and the library find the plugins relative
# to themselves, which is what lets the tree move.
get_target_property(bundled_plugins netprox_plugins NETPROX_LIBRARIES)
set_target_properties(netprox netprox_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS netprox DESTINATION bin)
install(TARGETS ${bundled_plugins} DESTINATION lib/netprox/plugins)
install(TARGETS netprox_headers netprox_library EXPORT netprox_targets DESTINATION lib)
install(DIRECTORY framework/include/ dsl/include/ DESTINATION include)
install(EXPORT netprox_targets NAMESPACE netprox:: FILE netproxTargets.cmake
        DESTINATION lib/cmake/netprox)
install(FILES ${PROJECT_BINARY_DIR}/netproxConfig.cmake
              ${PROJECT_BINARY_DIR}/netproxConfigVersion.cmake DESTINATION lib/cmake/netprox)
install(DIRECTORY problems examples DESTINATION share/netprox)
if(SKBUILD)
  return()  # a wheel needs no more
endif()
install(DIRECTORY docs DESTINATION share/doc/netprox)
install(CODE "execute_process(COMMAND \"$<TARGET_FILE:netprox>\" help --man
              OUTPUT_FILE \"${PROJECT_BINARY_DIR}/netprox.1\" COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${PROJECT_BINARY_DIR}/netprox.1 DESTINATION share/man/man1)
install(FILES README.md CHANGELOG.md DESTINATION share/doc/netprox OPTIONAL)
# The manual links to these.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/links)
foreach(folder problems examples)
  file(CREATE_LINK ../../netprox/${folder} ${PROJECT_BINARY_DIR}/links/${folder} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/links/${folder} DESTINATION share/doc/netprox)
endforeach()
install(FILES LICENSE DESTINATION share/doc/netprox RENAME copyright)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "the netprox authors")
  set(CPACK_PACKAGE_DESCRIPTION
"Solves convex problems whose costs sit on the nodes and edges of a graph, on
one machine or many. Holds the command, its plugins, a gallery of problems,
and the headers and library for plugin authors and C++ programs.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, make, openmpi-bin")
  include(CPack)
endif()
