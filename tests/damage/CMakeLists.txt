if(UF_BUILD_PROGRAMS)
  uf_test(damage uf_embedded nlohmann_json::nlohmann_json)
  add_dependencies(test-damage uf-router uf-storenode ufctl)
endif()
