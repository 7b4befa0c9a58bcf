uf_library(uf_import FOLDERS . USES uf_input uf_output uf_client)
target_link_libraries(uf_import PRIVATE nlohmann_json::nlohmann_json)
