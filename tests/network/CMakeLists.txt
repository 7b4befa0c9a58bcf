if(UF_BUILD_PROGRAMS)
  add_library(uf_test_names MODULE preload/test_names.cc)
  target_link_libraries(uf_test_names PRIVATE ${CMAKE_DL_LIBS})

  uf_test(network nlohmann_json::nlohmann_json)
  target_compile_definitions(test-network PRIVATE UF_TEST_NAMES="$<TARGET_FILE:uf_test_names>")
  add_dependencies(test-network uf_test_names ufctl uf-router uf-storenode)
endif()
