uf_library(uf_parquet FOLDERS . USES uf_files uf_program)
target_link_libraries(uf_parquet PRIVATE ${CMAKE_DL_LIBS})
