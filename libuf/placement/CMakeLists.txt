uf_library(uf_placement FOLDERS . USES uf_base ${CMAKE_DL_LIBS})
