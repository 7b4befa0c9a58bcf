add_executable(example-client ${PROJECT_SOURCE_DIR}/tools/examples/client.cc)
target_link_libraries(example-client PRIVATE uf_client)

uf_test(clients)
add_dependencies(test-clients example-client)
