add_executable(uf-load EXCLUDE_FROM_ALL load.cc)
target_link_libraries(uf-load PRIVATE uf_program)
