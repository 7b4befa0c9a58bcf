#include "tools/simulate/trace.h"

#include <uf/limits.h>

#include <algorithm>
#include <optional>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::simulate {
namespace {

// Lines of whole numbers, of any length: the origins of a large trace outgrow any row limit.
class NumberLines {
 public:
  explicit NumberLines(input::ByteSource& source) : source_(source), buffer_(size_t{1} << 16) {}

  // Goes to the next line that is not blank. False at the end.
  bool next_line() {
    for (skip_spaces(); peek() == '\n'; skip_spaces()) {
      ++position_;
      ++line_;
    }
    return peek() != kEnd;
  }

  std::optional<uint64_t> next_number() {
    skip_spaces();
    if (peek() == '\n' || peek() == kEnd) return std::nullopt;
    if (!is_digit(peek())) {
      reject(fmt::format("found {} where a whole number should be; a file of keys needs --pairs",
                         quote(std::string(1, static_cast<char>(peek())))));
    }
    uint64_t number = 0;
    for (; is_digit(peek()); ++position_) {
      number = number * 10 + (peek() - '0');
      if (number > kMaxItems) reject(fmt::format("a number is above the limit of {}", kMaxItems));
    }
    return number;
  }

  [[noreturn]] void reject(const std::string& cause) const {
    fail("{}:{}: {}", source_.name(), line_, cause);
  }

 private:
  static constexpr int kEnd = -1;
  static bool is_digit(int byte) { return byte >= '0' && byte <= '9'; }

  int peek() {
    if (position_ == size_ && !ended_) {
      position_ = 0;
      size_ = source_.read(buffer_);
      ended_ = size_ == 0;
    }
    return ended_ ? kEnd : static_cast<unsigned char>(buffer_[position_]);
  }

  void skip_spaces() {
    while (peek() == ' ' || peek() == '\t' || peek() == '\r') ++position_;
  }

  input::ByteSource& source_;
  std::vector<char> buffer_;
  size_t position_ = 0;
  size_t size_ = 0;
  uint64_t line_ = 1;
  bool ended_ = false;
};

}  // namespace

size_t Trace::nodes() const { return origins.empty() ? 0 : index(std::ranges::max(origins)) + 1; }

Trace read_trace(input::ByteSource& source) {
  NumberLines lines(source);
  lines.next_line();
  const uint64_t items = lines.next_number().value_or(0);
  if (lines.next_number() || items == 0) {
    lines.reject(
        "a trace starts with its item count, alone on a line; a file of keys needs --pairs");
  }

  Trace trace;
  lines.next_line();
  while (const std::optional<uint64_t> origin = lines.next_number()) {
    if (*origin >= kMaxNodes) {
      lines.reject(fmt::format("node {} is not below the limit of {}", *origin, kMaxNodes));
    }
    trace.origins.push_back(static_cast<NodeId>(*origin));
  }
  if (trace.origins.size() != items) {
    lines.reject(fmt::format("{} starting nodes for {} items", trace.origins.size(), items));
  }

  while (lines.next_line()) {
    const std::optional<uint64_t> first = lines.next_number();
    const std::optional<uint64_t> second = lines.next_number();
    if (!first || !second || lines.next_number()) lines.reject("a union is two items on a line");
    if (const uint64_t highest = std::max(*first, *second); highest >= items) {
      lines.reject(fmt::format("there is no item {}; they are 0 to {}", highest, items - 1));
    }
    trace.unions.emplace_back(*first, *second);
  }
  return trace;
}

std::string format_trace(const Trace& trace) {
  std::string text = std::to_string(trace.origins.size()) + '\n';
  for (const NodeId origin : trace.origins) text += std::to_string(index(origin)) + ' ';
  text.back() = '\n';
  for (const auto& [first, second] : trace.unions) text += fmt::format("{} {}\n", first, second);
  return text;
}

}  // namespace uf::simulate
