#include "tools/parquet/library.h"

#include <dlfcn.h>

#include <filesystem>
#include <optional>
#include <string>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/parquet/duckdb_api.h"

namespace uf::parquet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFileName = "libduckdb.so";
constexpr std::pair<uint64_t, uint64_t> kOldestVersion = {1, 5};
constexpr std::string_view kHowToGetIt =
    "Run uf-fetch-duckdb (in a checkout, tools/setup/duckdb), or name a libduckdb.so with "
    "--duckdb-library or UF_DUCKDB_LIBRARY";

std::optional<std::string>& named_path() {
  static std::optional<std::string> path;
  return path;
}

std::string choose_path() {
  // dlopen would search the system for a name without a slash.
  if (!named_path().value_or("").empty()) return fs::absolute(*named_path());
  std::error_code missing;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", missing).parent_path().parent_path();
  const fs::path own = prefix / "lib/ufstore" / kFileName;
  return !missing && fs::exists(own, missing) ? own.string() : kFileName;
}

// Such as "v1.5.6".
void check_version(std::string_view version) {
  const std::vector<std::string> parts = split_at(version.substr(version.empty() ? 0 : 1), '.');
  const auto number = [&](size_t i) {
    return i < parts.size() ? parse_unsigned(parts[i]).value_or(0) : 0;
  };
  if (std::pair(number(0), number(1)) >= kOldestVersion) return;
  fail("Parquet needs DuckDB {}.{} or later, but {} is {}. {}", kOldestVersion.first,
       kOldestVersion.second, printable(choose_path()), printable(version), kHowToGetIt);
}

duckdb::Api load() {
  void* library = dlopen(choose_path().c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    fail("Parquet needs DuckDB's library, which cannot be loaded ({}). {}", printable(dlerror()),
         kHowToGetIt);
  }
  const duckdb::Api api(library);
  check_version(api.library_version());
  return api;
}

}  // namespace

void add_library_flag(Flags command) {
  command.add("--duckdb-library FILE", named_path(),
              "The libduckdb.so that reads and writes Parquet");
}

void require_library() { duckdb::api(); }

duckdb::Api::Symbol duckdb::Api::find(const char* name) const {
  void* address = dlsym(library_, fmt::format("duckdb_{}", name).c_str());
  if (address == nullptr) {
    fail("{} is not DuckDB's library in a version that will do: it lacks duckdb_{}. {}",
         printable(choose_path()), name, kHowToGetIt);
  }
  return {address};
}

const duckdb::Api& duckdb::api() {
  static const Api loaded = load();
  return loaded;
}

}  // namespace uf::parquet
