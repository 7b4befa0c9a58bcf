#include "tests/support/environment.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "libuf/base/check.h"

namespace uf::test {
namespace {

bool skipped = false;

}  // namespace

std::filesystem::path source_directory() { return UF_SOURCE_DIR; }
std::filesystem::path build_directory() { return UF_BINARY_DIR; }
std::string program(std::string_view name) { return build_directory() / "bin" / name; }

void skip(std::string_view reason) {
  fmt::print("SKIPPED: {}\n", reason);
  skipped = true;
}

bool anything_skipped() { return skipped; }

std::optional<std::filesystem::path> public_data() {
  const char* chosen = std::getenv("UF_TEST_DATA");
  const auto folder = chosen != nullptr ? chosen : source_directory().parent_path() / "shared/data";
  if (std::filesystem::is_directory(folder)) return folder;
  skip("the public data sets are absent; set UF_TEST_DATA to their folder");
  return {};
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) fail("cannot read {}", path.string());
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "uf-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) fail("cannot create {}", pattern);
  root_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string Scratch::write(std::string_view name, std::string_view contents) const {
  std::filesystem::create_directories((root_ / name).parent_path());
  std::ofstream file(root_ / name, std::ios::binary);
  if (!(file << contents).flush()) fail("cannot write {}", path(name));
  return path(name);
}

}  // namespace uf::test
