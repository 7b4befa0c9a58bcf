pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

uf_library(uf_backup FOLDERS . USES uf_client)
target_link_libraries(uf_backup PRIVATE PkgConfig::zstd)
