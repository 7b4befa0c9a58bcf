find_package(Boost 1.74 REQUIRED)

uf_library(uf_etcd FOLDERS . USES uf_router uf_program)
target_link_libraries(uf_etcd PRIVATE Boost::headers uf_compression)
