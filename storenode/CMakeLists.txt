uf_library(uf_storenode FOLDERS store server USES uf_client uf_disk)

if(UF_BUILD_PROGRAMS)
  add_executable(uf-storenode main.cc)
  target_link_libraries(uf-storenode PRIVATE uf_storenode uf_program)
endif()
