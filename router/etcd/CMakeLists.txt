find_package(Boost 1.74 REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

uf_library(uf_etcd FOLDERS . USES uf_router uf_program)
target_link_libraries(uf_etcd PRIVATE Boost::headers PkgConfig::zstd)
