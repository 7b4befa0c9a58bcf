if(UF_BUILD_PROGRAMS)
  uf_test(input uf_import uf_embedded nlohmann_json::nlohmann_json)
  add_dependencies(test-input ufctl uf-router uf-storenode)
endif()
