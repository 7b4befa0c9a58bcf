uf_test(cluster uf_storenode)
