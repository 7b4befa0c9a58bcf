#include "libuf/disk/directory_label.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "libuf/base/bytes.h"

namespace uf {
namespace {

constexpr const char* kLabelName = "UFSTORE";

bool sync_path(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool synced = file >= 0 && fsync(file) == 0;
  if (file >= 0) close(file);
  return synced;
}

std::pair<std::string, uint64_t> read_label(const std::filesystem::path& directory) {
  std::ifstream label(directory / kLabelName);
  std::string product;
  std::string kind;
  uint64_t version = 0;
  if (!(label >> product >> kind >> version) || product != "ufstore") {
    fail("{} is damaged or cannot be read", (directory / kLabelName).string());
  }
  return {kind, version};
}

}  // namespace

bool has_label(const std::filesystem::path& directory) {
  return std::filesystem::exists(directory / kLabelName);
}

std::string label_kind(const std::filesystem::path& directory) {
  return has_label(directory) ? read_label(directory).first : "";
}

bool check_label(const std::filesystem::path& directory, std::string_view kind, uint64_t version) {
  if (!has_label(directory)) return false;
  const auto [found_kind, found_version] = read_label(directory);
  if (found_kind != kind) {
    fail("{} is the directory of a {}, not of a {}; check --data", directory.string(), found_kind,
         kind);
  }
  check_version(found_version, version, directory.string());
  return true;
}

void write_label(const std::filesystem::path& directory, std::string_view kind, uint64_t version) {
  std::filesystem::create_directories(directory);
  const auto draft = directory / "UFSTORE.new";
  std::ofstream label(draft);
  label << "ufstore " << kind << ' ' << version << std::endl;
  if (!label || !sync_path(draft) || rename(draft.c_str(), (directory / kLabelName).c_str()) != 0 ||
      !sync_path(directory)) {
    fail("cannot write in {}: {}", directory.string(), std::strerror(errno));
  }
  // Those above that cannot be opened were not made just now.
  for (auto above = std::filesystem::canonical(directory); above.has_relative_path();) {
    above = above.parent_path();
    sync_path(above);
  }
}

}  // namespace uf
