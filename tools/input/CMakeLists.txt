find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(ZLIB REQUIRED)
find_package(simdjson REQUIRED)

uf_library(uf_input FOLDERS text records pairs USES uf_compression uf_files uf_parquet uf_program)
target_link_libraries(uf_input PRIVATE ICU::uc ICU::i18n ZLIB::ZLIB simdjson::simdjson)
