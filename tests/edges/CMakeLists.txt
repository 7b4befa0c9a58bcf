if(UF_BUILD_PROGRAMS)
  uf_test(edges uf_embedded)
endif()
