uf_test(dedup uf_dedup uf_embedded nlohmann_json::nlohmann_json)
