#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace uf::test {

std::filesystem::path source_directory();
std::filesystem::path build_directory();
std::string program(std::string_view name);  // The path of one that this build made.

// Says why a test does not run, and makes CTest show its whole file as skipped. So keep tests that
// may skip in a file of their own.
void skip(std::string_view reason);
bool anything_skipped();

// The folder of public data sets: $UF_TEST_DATA, or else shared/data beside the checkout.
// Skips if it is absent.
std::optional<std::filesystem::path> public_data();

std::string read_file(const std::filesystem::path& path);

// A new directory that is removed with all its contents.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(std::string_view name = "") const { return root_ / name; }
  std::string write(std::string_view name, std::string_view contents) const;  // Returns the path.

 private:
  std::filesystem::path root_;
};

}  // namespace uf::test
