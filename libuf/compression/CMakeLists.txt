pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

uf_library(uf_compression FOLDERS . USES uf_base)
target_link_libraries(uf_compression PRIVATE PkgConfig::zstd)
