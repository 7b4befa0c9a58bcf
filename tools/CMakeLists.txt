if(NOT UF_BUILD_PROGRAMS)
  return()
endif()

find_package(nlohmann_json REQUIRED)
foreach(folder files parquet input output import dedup simulate backup ufctl bench)
  add_subdirectory(${folder})
endforeach()
