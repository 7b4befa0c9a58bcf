pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

uf_library(uf_etcd FOLDERS . USES uf_router uf_program)
target_link_libraries(uf_etcd PRIVATE PkgConfig::httplib)
