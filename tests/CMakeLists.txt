find_package(doctest REQUIRED)
find_package(nlohmann_json REQUIRED)

uf_library(uf_test_model FOLDERS model USES uf_client)
target_compile_options(uf_test_model PRIVATE -O1)
uf_library(uf_test_support FOLDERS support USES uf_test_model doctest::doctest)
target_compile_options(uf_test_support PRIVATE -O0)
target_compile_definitions(uf_test_support PRIVATE
  UF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" UF_BINARY_DIR="${PROJECT_BINARY_DIR}")
add_library(uf_test_main OBJECT support/main.cc)
target_link_libraries(uf_test_main PUBLIC uf_test_support)

# uf_test(NAME [library...]) makes the .cc files of the current folder one doctest program,
# test-NAME, and runs each *_test.cc file of it as one CTest test.
function(uf_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_executable(test-${name} ${sources})
  target_link_libraries(test-${name} PRIVATE uf_test_main ${ARGN})
  # Tests spend their time in the libraries, and compile several times faster unoptimised.
  target_compile_options(test-${name} PRIVATE -O0)
  list(FILTER sources INCLUDE REGEX "_test\\.cc$")
  foreach(source ${sources})
    cmake_path(GET source STEM file)
    add_test(NAME ${name}/${file} COMMAND test-${name} --source-file=*/${file}.cc)
    set_tests_properties(${name}/${file} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77)
  endforeach()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
