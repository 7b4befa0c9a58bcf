add_subdirectory(embedded)

if(NOT UF_BUILD_PROGRAMS)
  return()
endif()

find_package(nlohmann_json REQUIRED)
foreach(folder input output import dedup simulate backup ufctl)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
add_subdirectory(bench)
