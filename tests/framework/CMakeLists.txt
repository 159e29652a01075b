netprox_test(framework_tests netprox_dsl netprox_solver TBB::tbb Eigen3::Eigen fmt::fmt)
add_dependencies(framework_tests netprox_plugins)
