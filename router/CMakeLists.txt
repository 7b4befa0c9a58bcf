find_package(nlohmann_json REQUIRED)

uf_library(uf_router FOLDERS journal runtime state nodes catalog commit cache mover graph store admin recovery
                   lifecycle commands server
           USES uf_client uf_disk uf_placement)
target_compile_definitions(uf_router PRIVATE UF_VERSION="${PROJECT_VERSION}")
add_subdirectory(embedded)

if(UF_BUILD_PROGRAMS)
  add_subdirectory(etcd)
  add_subdirectory(http)
  add_executable(uf-router main.cc)
  target_link_libraries(uf-router PRIVATE uf_etcd uf_router uf_http uf_program)
endif()
