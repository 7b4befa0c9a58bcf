if(UF_BUILD_PROGRAMS)
  uf_test(operations uf_embedded nlohmann_json::nlohmann_json)
  add_dependencies(test-operations ufctl uf-router uf-storenode)
endif()
