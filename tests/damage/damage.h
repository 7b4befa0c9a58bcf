#pragma once

#include <filesystem>
#include <map>
#include <random>

#include "tests/support/cluster.h"

// Ways to damage the files of a store that is not running.
namespace uf::test {

// The files whose names have this part, in the order of their names.
std::vector<std::filesystem::path> files_named(const std::filesystem::path& directory,
                                               std::string_view part);
std::filesystem::path newest_log(const std::filesystem::path& directory);
std::map<std::filesystem::path, std::string> contents_of(const std::filesystem::path& directory);

void overwrite(const std::filesystem::path& file, std::string_view bytes);
void flip_bit(const std::filesystem::path& file, size_t byte, int bit);
// In the table that holds these bytes.
void flip_bit_in(const std::filesystem::path& directory, std::string_view bytes);

// They do not compress, so a table holds them as they are.
std::string random_letters(std::mt19937_64& random, size_t count);

}  // namespace uf::test
