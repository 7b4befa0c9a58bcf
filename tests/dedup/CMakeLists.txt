uf_test(dedup uf_dedup uf_embedded)
