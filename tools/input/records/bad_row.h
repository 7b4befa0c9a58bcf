#pragma once

#include <uf/error.h>

#include <cstdint>
#include <cstdio>
#include <span>
#include <string>
#include <string_view>

#include "tools/input/text/options.h"

namespace uf::input {

// One row that cannot be used. Its reader has moved past it and can go on. Any other uf::Error
// from a reader ends the file. The message is "FILE:LINE: cause".
class BadRow : public Error {
 public:
  BadRow(std::string_view file, uint64_t line, std::string_view cause, std::string_view raw);

  const std::string& raw() const { return raw_; }

 private:
  std::string raw_;
};

// Carries out --skip-bad. The file, made at the first bad row, holds each under a comment with its
// place and cause. Without --rejects it is rejects.txt, or rejects-2.txt and so on if that exists.
class Rejects {
 public:
  // Throws UsageError if the file would overwrite one of the inputs.
  Rejects(const InputOptions& options, std::span<const std::string> inputs);
  Rejects(const Rejects&) = delete;
  Rejects& operator=(const Rejects&) = delete;
  ~Rejects();

  // Writes the row down, or throws it if bad rows are not to be skipped.
  void add(const BadRow& row, std::string_view verb = "skipped");

  bool enabled() const { return enabled_; }
  uint64_t count() const { return count_; }
  const std::string& path() const { return path_; }  // Once count() is above 0.

 private:
  void open();

  bool enabled_;
  Notes notes_;
  std::string path_;
  std::FILE* file_ = nullptr;
  uint64_t count_ = 0;
};

}  // namespace uf::input
