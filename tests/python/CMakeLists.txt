if(NOT NETPROX_PYTHON)
  return()
endif()
file(GLOB files CONFIGURE_DEPENDS test_*.py)
set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python NETPROX_BUILD_DIR=${PROJECT_BINARY_DIR}
                NETPROX_MPI=$<BOOL:${NETPROX_MPI}>)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REPLACE test_ Python. name ${name})
  add_test(NAME ${name} COMMAND Python::Interpreter -m pytest -q ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT "${environment}")
endforeach()
