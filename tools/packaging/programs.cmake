# The programs, with their completions, alerts, manual and samples.

install(TARGETS ufctl uf-router uf-storenode)

# DuckDB's library, for Parquet, comes along if it has been fetched. Otherwise the script can fetch
# it later. ufctl looks for it in ../lib/ufstore, whatever the system calls its folder of libraries.
install(PROGRAMS ${PROJECT_SOURCE_DIR}/tools/setup/duckdb TYPE BIN RENAME uf-fetch-duckdb)
foreach(extension so license version)
  install(FILES ${PROJECT_BINARY_DIR}/lib/ufstore/libduckdb.${extension}
          DESTINATION lib/ufstore OPTIONAL)
endforeach()

function(uf_completion shell path)
  set(script ${CMAKE_CURRENT_BINARY_DIR}/completion.${shell})
  add_custom_command(OUTPUT ${script} COMMAND ufctl completion ${shell} > ${script} DEPENDS ufctl)
  add_custom_target(uf_completion_${shell} ALL DEPENDS ${script})
  cmake_path(GET path PARENT_PATH folder)
  cmake_path(GET path FILENAME name)
  install(FILES ${script} DESTINATION ${CMAKE_INSTALL_DATADIR}/${folder} RENAME ${name})
endfunction()
uf_completion(bash bash-completion/completions/ufctl)
uf_completion(zsh zsh/vendor-completions/_ufctl)
uf_completion(fish fish/vendor_completions.d/ufctl.fish)

install(FILES prometheus/alerts.yml DESTINATION ${CMAKE_INSTALL_DATADIR}/ufstore)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/tools/samples/ service/
        DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
