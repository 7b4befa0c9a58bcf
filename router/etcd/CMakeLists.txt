pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

uf_library(uf_etcd FOLDERS . USES uf_router uf_program)
target_link_libraries(uf_etcd PRIVATE PkgConfig::httplib PkgConfig::zstd)
