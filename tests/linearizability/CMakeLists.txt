uf_test(linearizability)
