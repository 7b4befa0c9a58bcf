uf_test(store uf_embedded)
