uf_test(compatibility uf_embedded)
