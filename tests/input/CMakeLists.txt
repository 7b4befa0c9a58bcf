if(UF_BUILD_PROGRAMS)
  uf_test(input uf_input uf_output nlohmann_json::nlohmann_json)
endif()
