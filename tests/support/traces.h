#pragma once

#include <filesystem>
#include <random>

#include "tests/support/process.h"

namespace uf::test {

// Text that no compression hides, and no other text shares.
inline std::string secret_text(unsigned seed) {
  std::mt19937 random(seed);
  std::string text;
  while (text.size() < 40)
    text += "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"[random() % 52];
  return text;
}

// The files below the folder that hold the middle of any of these. RocksDB may cut off a key's
// start.
inline Words files_with(const std::string& folder, const Words& secrets) {
  Words found;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
    if (!file.is_regular_file()) continue;
    const std::string bytes = read_file(file.path());
    for (const std::string& secret : secrets) {
      if (contains(bytes, secret.substr(10, 16))) found.push_back(file.path());
    }
  }
  return found;
}

}  // namespace uf::test
