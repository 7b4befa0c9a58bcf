if(UF_BUILD_PROGRAMS)
  uf_test(parquet uf_parquet)
  add_dependencies(test-parquet ufctl uf-router uf-storenode)
endif()
