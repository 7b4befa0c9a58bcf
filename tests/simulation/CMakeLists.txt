if(NOT UF_BUILD_PROGRAMS)
  return()
endif()

# Unlike the other tests, this one is optimised: it spends much of its time in its own code.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(fault-simulation ${sources})
target_link_libraries(fault-simulation PRIVATE uf_router uf_storenode uf_program uf_test_model)
target_compile_options(fault-simulation PRIVATE -O1)

set(seeds 2000)
if(UF_SANITIZE)
  set(seeds 400)
endif()
add_test(NAME simulation/seeds COMMAND fault-simulation --seeds ${seeds} --require-coverage)
set_tests_properties(simulation/seeds PROPERTIES TIMEOUT 900)
