uf_library(uf_embedded FOLDERS . USES uf_router uf_storenode)
