uf_library(uf_output FOLDERS . USES uf_base uf_files uf_parquet uf_program)
