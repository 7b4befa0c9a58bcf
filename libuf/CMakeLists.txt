find_package(CapnProto REQUIRED)
find_package(fmt REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
pkg_check_modules(rocksdb REQUIRED IMPORTED_TARGET GLOBAL rocksdb)

# uf_schema(TARGET FILE) compiles a Cap'n Proto schema into the target.
function(uf_schema target file)
  cmake_path(ABSOLUTE_PATH file)
  cmake_path(RELATIVE_PATH file BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
  set(folder ${PROJECT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${folder}/${name}.c++ ${folder}/${name}.h DEPENDS ${file}
    COMMAND ${UF_CAPNP} compile -o c++:${folder} --src-prefix ${PROJECT_SOURCE_DIR} ${file})
  target_sources(${target} PRIVATE ${folder}/${name}.c++)
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
endfunction()
find_program(UF_CAPNP capnp REQUIRED)

uf_library(uf_base FOLDERS base sets USES fmt::fmt PkgConfig::xxhash Threads::Threads)
target_link_libraries(uf_base PRIVATE spdlog::spdlog)

add_subdirectory(placement)

uf_library(uf_client FOLDERS wire net client USES uf_base CapnProto::capnp OpenSSL::SSL)
uf_schema(uf_client wire/wire.capnp)
target_include_directories(uf_client SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
target_compile_definitions(uf_client PRIVATE ASIO_SEPARATE_COMPILATION)

uf_library(uf_disk FOLDERS disk USES uf_base PkgConfig::rocksdb)

if(UF_BUILD_PROGRAMS)
  find_package(CLI11 REQUIRED)
  uf_library(uf_program FOLDERS program USES uf_client)
  target_link_libraries(uf_program PRIVATE CLI11::CLI11)
  target_compile_definitions(uf_program PRIVATE UF_VERSION="${PROJECT_VERSION}")
  # Flags are parsed once, and CLI11 takes three times as long to compile optimised.
  target_compile_options(uf_program PRIVATE -O0)
endif()
