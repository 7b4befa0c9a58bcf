#include "tools/input/records/bad_row.h"

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::input {
namespace {

constexpr uint64_t kMaxShownRows = 5;

[[noreturn]] void fail_to_write(const std::string& path) {
  const char* cause = std::strerror(errno);
  fail("cannot write bad rows to {}: {}; name another file with --rejects", printable(path), cause);
}

}  // namespace

BadRow::BadRow(std::string_view file, uint64_t line, std::string_view cause, std::string_view raw)
    : Error(ErrorKind::kInvalid, fmt::format("{}:{}: {}", file, line, cause)), raw_(raw) {}

Rejects::Rejects(const InputOptions& options, std::span<const std::string> inputs)
    : enabled_(options.skip_bad), notes_(options.notes), path_(options.rejects.value_or("")) {
  if (options.rejects && !enabled_) throw UsageError("--rejects needs --skip-bad");
  for (const std::string& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(input, path_, missing)) {
      throw UsageError("--rejects would overwrite the input " + printable(input));
    }
  }
}

Rejects::~Rejects() {
  if (file_ != nullptr) std::fclose(file_);
}

void Rejects::open() {
  if (!path_.empty()) {
    file_ = std::fopen(path_.c_str(), "we");
  } else {
    int attempt = 1;
    do {
      path_ = attempt == 1 ? "rejects.txt" : fmt::format("rejects-{}.txt", attempt);
      file_ = std::fopen(path_.c_str(), "wxe");
      ++attempt;
    } while (file_ == nullptr && errno == EEXIST);
  }
  if (file_ == nullptr) fail_to_write(path_);
}

void Rejects::add(const BadRow& row, std::string_view verb) {
  if (!enabled_) throw BadRow(row);
  if (file_ == nullptr) open();
  const std::string entry = fmt::format("# {}\n{}{}", printable(row.message()), row.raw(),
                                        row.raw().ends_with('\n') ? "" : "\n");
  if (std::fwrite(entry.data(), 1, entry.size(), file_) != entry.size() ||
      std::fflush(file_) != 0) {
    fail_to_write(path_);
  }
  if (++count_ <= kMaxShownRows && notes_) notes_(fmt::format("{} {}", verb, row.message()));
}

}  // namespace uf::input
