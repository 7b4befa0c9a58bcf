uf_library(uf_simulate FOLDERS . distributed USES uf_placement uf_client uf_input)
target_link_libraries(uf_simulate PRIVATE nlohmann_json::nlohmann_json)

add_executable(example-partition ../examples/partition.cc)
target_link_libraries(example-partition PRIVATE uf_placement)
