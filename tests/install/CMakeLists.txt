# What is built outside gets this build's compiler and flags, so that sanitizers agree.
get_target_property(eigen Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
foreach(case build_tree moved_prefix)
  add_test(NAME Install.${case} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${case}
                                        ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Install.${case} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "CMAKE=${CMAKE_COMMAND};CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS};EIGEN=${eigen}")
endforeach()
