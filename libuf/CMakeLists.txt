find_package(CapnProto REQUIRED)
find_package(fmt REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
pkg_check_modules(rocksdb REQUIRED IMPORTED_TARGET GLOBAL rocksdb)

find_program(UF_CAPNP capnp REQUIRED)

uf_library(uf_base FOLDERS base sets USES fmt::fmt PkgConfig::xxhash Threads::Threads)
target_link_libraries(uf_base PRIVATE spdlog::spdlog)

add_subdirectory(compression)
add_subdirectory(placement)

uf_library(uf_client FOLDERS wire net client USES uf_base CapnProto::capnp OpenSSL::SSL)
set(generated ${PROJECT_BINARY_DIR}/generated)
set(schema libuf/wire/wire.capnp)
file(MAKE_DIRECTORY ${generated})
add_custom_command(OUTPUT ${generated}/${schema}.c++ ${generated}/${schema}.h
  COMMAND ${UF_CAPNP} compile -o c++:${generated} ${schema}
  DEPENDS ${PROJECT_SOURCE_DIR}/${schema} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
target_sources(uf_client PRIVATE ${generated}/${schema}.c++)
target_include_directories(uf_client SYSTEM PRIVATE ${generated})
target_include_directories(uf_client SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
# Asio detects aligned_alloc differently by include order, so files would disagree on how to free.
target_compile_definitions(uf_client PRIVATE ASIO_SEPARATE_COMPILATION ASIO_HAS_STD_ALIGNED_ALLOC)

uf_library(uf_disk FOLDERS disk USES uf_base PkgConfig::rocksdb)

if(UF_BUILD_PROGRAMS)
  find_package(CLI11 REQUIRED)
  uf_library(uf_program FOLDERS program USES uf_client)
  target_link_libraries(uf_program PRIVATE CLI11::CLI11)
  target_compile_definitions(uf_program PRIVATE UF_VERSION="${PROJECT_VERSION}")
endif()
