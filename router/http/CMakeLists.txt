pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

# The dashboard's files become string constants in the program.
foreach(file index.html dashboard.css dashboard.js graph.js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS dashboard/${file})
  file(READ dashboard/${file} ${file})
endforeach()
configure_file(assets.cc.in assets.cc @ONLY)

uf_library(uf_http FOLDERS . USES uf_client)
target_sources(uf_http PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets.cc)
target_link_libraries(uf_http PRIVATE PkgConfig::httplib)
