# uf::uf and uf::embedded. Under FetchContent they are the static libraries. Installed, they are two
# shared ones, so that a user needs none of our dependencies' headers.

function(uf_public_target name)
  add_library(uf_public_${name} INTERFACE)
  add_library(uf::${name} ALIAS uf_public_${name})
  list(TRANSFORM ARGN REPLACE ".+" "$<LINK_ONLY:\\0>")
  target_link_libraries(uf_public_${name} INTERFACE ${ARGN})
  target_include_directories(uf_public_${name} INTERFACE ${PROJECT_SOURCE_DIR}/libuf/include)
  target_compile_features(uf_public_${name} INTERFACE cxx_std_20)
endfunction()
uf_public_target(uf uf_client uf_placement)
uf_public_target(embedded uf_embedded)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# uf_shared_library(NAME FILE_NAME HOLDS library... [USES library...])
function(uf_shared_library name file_name)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "" "" "HOLDS;USES")
  set(target uf_shared_${name})
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  list(TRANSFORM ARG_HOLDS REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_library(${target} SHARED ${objects})
  target_link_libraries(${target} PUBLIC ${ARG_USES} PRIVATE ${ARG_HOLDS})
  target_link_options(${target} PRIVATE LINKER:--as-needed,--version-script=${exports})
  target_compile_features(${target} INTERFACE cxx_std_20)
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name} OUTPUT_NAME ${file_name} LINK_DEPENDS ${exports} INSTALL_RPATH $ORIGIN
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  install(TARGETS ${target} EXPORT uf INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()
uf_shared_library(uf uf HOLDS uf_client uf_placement uf_base)
uf_shared_library(embedded uf-embedded HOLDS uf_embedded USES uf_shared_uf)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/uf)
write_basic_package_version_file(uf-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT uf NAMESPACE uf:: FILE uf-config.cmake DESTINATION ${cmake_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/uf-config-version.cmake DESTINATION ${cmake_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/libuf/include/uf TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

if(UF_BUILD_PROGRAMS)
  include(programs.cmake)
  include(debian/package.cmake)
endif()
