uf_test(sets uf_base)

# Its own copy of the forest calls back at every branch, which lets forest_work_test.cc count work.
set(counted ${PROJECT_SOURCE_DIR}/libuf/sets/forest.cc ${PROJECT_SOURCE_DIR}/libuf/sets/member_trees.cc)
target_sources(test-sets PRIVATE ${counted})
set_source_files_properties(${counted} PROPERTIES COMPILE_OPTIONS "-O2;-fsanitize-coverage=trace-pc")
