file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(ufctl ${sources})
target_link_libraries(ufctl PRIVATE uf_embedded uf_program uf_import uf_dedup uf_simulate uf_backup)
