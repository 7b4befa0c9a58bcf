uf_test(store uf_embedded)
target_sources(test-store PRIVATE ../simulation/drive.cc)
