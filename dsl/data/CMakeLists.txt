# Data files, and the networks made from them.
netprox_sources(sources ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/dsl/network)
add_library(netprox_data STATIC ${sources})
find_package(ZLIB REQUIRED)
find_package(EXPAT REQUIRED)
find_path(MINIZIP_INCLUDE_DIR minizip/unzip.h REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
target_include_directories(netprox_data SYSTEM PRIVATE ${MINIZIP_INCLUDE_DIR})
target_link_libraries(netprox_data PUBLIC netprox_model
                      PRIVATE Boost::headers EXPAT::EXPAT ${MINIZIP_LIBRARY} ZLIB::ZLIB)
# It is part of glibc, but a prefix such as conda's brings a header and a library of its own.
find_library(ICONV_LIBRARY iconv)
if(ICONV_LIBRARY)
  target_link_libraries(netprox_data PRIVATE ${ICONV_LIBRARY})
endif()
# Else position-independent code may not inline a folder's own functions, which run for every cell.
target_compile_options(netprox_data PRIVATE -fno-semantic-interposition)

if(NETPROX_MPI)
  find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
  find_library(METIS_LIBRARY metis REQUIRED)
  target_include_directories(netprox_data SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
  target_link_libraries(netprox_data PRIVATE ${METIS_LIBRARY})
  target_compile_definitions(netprox_data PRIVATE NETPROX_WITH_METIS)
endif()
