if(UF_BUILD_PROGRAMS)
  uf_test(crash nlohmann_json::nlohmann_json)
  add_dependencies(test-crash uf-router uf-storenode ufctl)
endif()
