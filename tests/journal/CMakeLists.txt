pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
uf_test(journal uf_etcd PkgConfig::httplib)
