#include "tools/parquet/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

#include "libuf/base/check.h"
#include "libuf/base/descriptors.h"
#include "libuf/base/text.h"
#include "tools/parquet/database.h"
#include "tools/parquet/library.h"

namespace uf::parquet {
namespace {

// Hive and Spark write %2F for a slash, and so on.
std::string unescaped(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    const std::string_view digits = text.substr(i + 1, 2);
    uint8_t byte = 0;
    const bool is_escape =
        text[i] == '%' && digits.size() == 2 &&
        std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.end() && byte != 0;
    plain += is_escape ? static_cast<char>(byte) : text[i];
    if (is_escape) i += 2;
  }
  return plain;
}

bool ends_with_magic(int descriptor, uint64_t bytes) {
  std::array<char, 4> tail{};
  return bytes > 2 * tail.size() &&
         pread(descriptor, tail.data(), tail.size(), static_cast<off_t>(bytes - tail.size())) > 0 &&
         std::string_view(tail.data(), tail.size()) == "PAR1";
}

}  // namespace

File::Descriptor::~Descriptor() { close(number); }

File::File(int descriptor, std::string name, std::string_view folders)
    : name_(std::move(name)), descriptor_(fcntl(descriptor, F_DUPFD_CLOEXEC, 0)) {
  struct stat status {};
  if (descriptor_.number < 0 || fstat(descriptor_.number, &status) != 0) {
    const char* cause = std::strerror(errno);
    fail("cannot read {}: {}; {}", name_, cause, kHowToRaiseDescriptorLimit);
  }
  bytes_ = status.st_size;
  if (!ends_with_magic(descriptor_.number, bytes_)) {
    fail(
        "{} starts as a Parquet file but lacks the end of one: it is cut short, or still being "
        "written",
        name_);
  }
  try {
    require_library();
  } catch (const Error& error) {
    fail("{}: {}", name_, error.message());
  }
  columns_ = select("*", "LIMIT 0")->columns();
  const auto count = query(fmt::format(
      "SELECT CAST(num_rows AS VARCHAR) FROM parquet_file_metadata({})", sql_text(path())));
  rows_ = parse_unsigned(count->all_rows().at(0).at(0)).value_or(0);
  add_partitions(folders);
}

void File::add_partitions(std::string_view folders) {
  for (const std::string& folder : split_at(folders, '/')) {
    const size_t sign = folder.find('=');
    if (sign == 0 || sign == std::string::npos) continue;
    Partition partition{unescaped(folder.substr(0, sign)), unescaped(folder.substr(sign + 1))};
    if (partition.value == "__HIVE_DEFAULT_PARTITION__" || partition.value == "NULL") {
      partition.value.clear();
    }
    const auto has_its_name = [&](const auto& other) {
      return equal_ignoring_case(other.name, partition.name);
    };
    if (std::ranges::none_of(columns_, has_its_name) &&
        std::ranges::none_of(partitions_, has_its_name)) {
      partitions_.push_back(std::move(partition));
    }
  }
}

std::string File::path() const { return fmt::format("/proc/self/fd/{}", descriptor_.number); }

std::string File::scan(std::span<const File* const> files) {
  std::string paths;
  for (const File* file : files) paths += (paths.empty() ? "" : ", ") + sql_text(file->path());
  return fmt::format("read_parquet([{}], hive_partitioning = false)", paths);
}

std::unique_ptr<Query> File::query(const std::string& sql) const {
  return std::make_unique<Query>(Database::shared(), sql, [this](std::string cause) {
    if (const size_t at = cause.find(path()); at != std::string::npos) {
      cause.replace(at, path().size(), name_);
    }
    if (cause.starts_with("Out of Memory")) {
      return fmt::format("{} is damaged, or has pages or rows too large to read ({})", name_,
                         cause);
    }
    return fmt::format(
        "{} is damaged, or is Parquet that DuckDB cannot read ({}); copy or write it again", name_,
        cause);
  });
}

std::unique_ptr<Query> File::select(const std::string& expressions, std::string_view limit) const {
  return query(fmt::format("SELECT {} FROM {} {}", expressions, scan(std::array{this}), limit));
}

std::vector<std::vector<std::string>> File::describe() const {
  return query(fmt::format("SELECT column_name, column_type FROM (DESCRIBE FROM {})",
                           scan(std::array{this})))
      ->all_rows();
}

std::string File::codec() const {
  const auto rows = query(fmt::format("SELECT lower(compression) FROM parquet_metadata({}) LIMIT 1",
                                      sql_text(path())))
                        ->all_rows();
  return rows.empty() ? "snappy" : rows[0][0];
}

std::vector<std::string> File::fields_where(std::string_view condition) const {
  const auto found = query(
      fmt::format("SELECT name FROM parquet_schema({}) WHERE {}", sql_text(path()), condition));
  std::vector<std::string> names;
  for (const std::vector<std::string>& row : found->all_rows()) names.push_back(row[0]);
  return names;
}

}  // namespace uf::parquet
