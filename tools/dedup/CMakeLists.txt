find_package(ICU REQUIRED COMPONENTS uc)
find_package(ZLIB REQUIRED)
find_package(simdjson REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

uf_library(uf_dedup FOLDERS . USES uf_base uf_input uf_output)
target_link_libraries(uf_dedup PRIVATE ICU::uc ZLIB::ZLIB PkgConfig::zstd simdjson::simdjson)
