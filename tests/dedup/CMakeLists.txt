uf_test(dedup uf_dedup)
