if(TARGET uf_simulate)
  uf_test(placement uf_simulate)
endif()
