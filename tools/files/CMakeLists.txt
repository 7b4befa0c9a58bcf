find_package(ZLIB REQUIRED)

uf_library(uf_files FOLDERS . USES uf_compression)
target_link_libraries(uf_files PRIVATE ZLIB::ZLIB)
