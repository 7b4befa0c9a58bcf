cmake_minimum_required(VERSION 3.25)
project(ufstore VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "A distributed union-find key-value store")

option(UF_BUILD_PROGRAMS "Build uf-storenode, uf-router and ufctl" ${PROJECT_IS_TOP_LEVEL})
option(UF_BUILD_TESTS "Build the tests" OFF)
option(UF_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})
set(UF_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# g++ 12 reports -Wrestrict inside std::string's own operators (GCC bug 105329).
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers
                    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-fno-semantic-interposition>")
if(UF_SANITIZE)
  add_compile_options(-fsanitize=${UF_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${UF_SANITIZE})
elseif(UF_WERROR)
  add_compile_options(-Werror)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# uf_library(NAME FOLDERS folder... [USES library...]) makes a static library of every .cc file in
# the folders, except for a program's main.cc.
function(uf_library name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "FOLDERS;USES")
  list(TRANSFORM ARG_FOLDERS APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_FOLDERS})
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/libuf/include>)
  if(NOT PROJECT_IS_TOP_LEVEL) # Another project builds only what it links.
    set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_link_libraries(${name} PUBLIC ${ARG_USES})
endfunction()

add_subdirectory(libuf)
add_subdirectory(storenode)
add_subdirectory(router)
add_subdirectory(tools)
add_subdirectory(tools/packaging)
if(UF_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
