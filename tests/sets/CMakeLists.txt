uf_test(sets uf_base)
