uf_library(uf_output FOLDERS . USES uf_base uf_program)
