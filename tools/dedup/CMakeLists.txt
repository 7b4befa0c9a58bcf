find_package(ICU REQUIRED COMPONENTS uc)

uf_library(uf_dedup FOLDERS . USES uf_client uf_files uf_input uf_output)
target_link_libraries(uf_dedup PRIVATE ICU::uc)
# Their loops run for every byte and every shingle, and g++ does not vectorise them at -O2.
set_source_files_properties(shingles.cc minhash.cc PROPERTIES COMPILE_OPTIONS -O3)
