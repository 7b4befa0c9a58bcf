if(TARGET uf_simulate)
  uf_test(placement uf_simulate nlohmann_json::nlohmann_json)
endif()
