uf_test(placement uf_placement)
