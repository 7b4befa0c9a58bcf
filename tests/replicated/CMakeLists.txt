uf_test(replicated)
