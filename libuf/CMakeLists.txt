find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

uf_library(uf_base FOLDERS base sets USES fmt::fmt PkgConfig::xxhash Threads::Threads)
target_link_libraries(uf_base PRIVATE spdlog::spdlog)

add_subdirectory(placement)

find_package(CLI11 REQUIRED)
uf_library(uf_program FOLDERS program USES uf_base)
target_link_libraries(uf_program PRIVATE $<BUILD_INTERFACE:CLI11::CLI11>)
target_compile_definitions(uf_program PRIVATE UF_VERSION="${PROJECT_VERSION}")
