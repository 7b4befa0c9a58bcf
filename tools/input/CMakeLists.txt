find_package(ZLIB REQUIRED)
find_package(simdjson REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

uf_library(uf_input FOLDERS . USES uf_base uf_program)
target_link_libraries(uf_input PRIVATE ZLIB::ZLIB PkgConfig::zstd simdjson::simdjson)
