# Each way of getting ufstore is tried from a directory outside the checkout. A sanitized library
# links only into a sanitized program.
if(UF_BUILD_PROGRAMS AND NOT UF_SANITIZE)
  foreach(way find_package fetch_content deb)
    add_test(NAME packaging/${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${way} ${PROJECT_BINARY_DIR})
    set_tests_properties(packaging/${way} PROPERTIES TIMEOUT 1800
      ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}")
  endforeach()
endif()
