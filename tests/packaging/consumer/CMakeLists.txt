cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(UF_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(uf GIT_REPOSITORY ${UF_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(uf)
else()
  find_package(uf 0.1 REQUIRED)
endif()

add_executable(remote remote.cc)
target_link_libraries(remote PRIVATE uf::uf)

add_executable(embedded EXCLUDE_FROM_ALL embedded.cc)
target_link_libraries(embedded PRIVATE uf::embedded)
