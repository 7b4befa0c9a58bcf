# The package is installed in each way, and tried from a folder outside the checkout.
if(UF_BUILD_PROGRAMS)
  set(check ${CMAKE_CURRENT_SOURCE_DIR}/check)
  add_test(NAME python/wheel COMMAND ${check} wheel $<TARGET_FILE_DIR:ufctl>
           test_package test_operations test_keys test_connections test_local test_edges)
  add_test(NAME python/git COMMAND ${check} git $<TARGET_FILE_DIR:ufctl> test_package test_failover)
  set_tests_properties(python/wheel python/git PROPERTIES TIMEOUT 900)
endif()
