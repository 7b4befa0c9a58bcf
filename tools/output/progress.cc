#include "tools/output/progress.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "libuf/base/text.h"

namespace uf::output {
namespace {

constexpr auto kRedrawInterval = std::chrono::milliseconds(150);
constexpr size_t kBarColumns = 20;
constexpr const char* kEraseLine = "\r\x1B[K";

std::atomic<bool> bar_is_showing = false;

void erase_bar() {
  if (bar_is_showing.exchange(false)) std::fputs(kEraseLine, stderr);
}

bool can_draw() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void note(const std::string& line) {
  erase_bar();
  std::fputs((printable(line) + '\n').c_str(), stderr);
}

std::string with_commas(uint64_t number) {
  if (number < 1000) return std::to_string(number);
  return fmt::format("{},{:03}", with_commas(number / 1000), number % 1000);
}

std::string counted(uint64_t number, const std::string& noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

Progress::Progress(std::string label, std::optional<uint64_t> total, std::string noun)
    : label_(std::move(label)), total_(total), noun_(std::move(noun)), on_terminal_(can_draw()) {}

Progress::~Progress() { erase_bar(); }

void Progress::update(uint64_t done, uint64_t count) {
  if (!on_terminal_) return;
  const Clock::time_point now = Clock::now();
  if (now - drawn_ < kRedrawInterval) return;
  drawn_ = now;
  // A line that wrapped could not be erased.
  const std::string line = render(done, count, now - start_).substr(0, terminal_columns() - 1);
  std::fputs((kEraseLine + line).c_str(), stderr);
  bar_is_showing = true;
}

std::string Progress::render(uint64_t done, uint64_t count,
                             std::chrono::duration<double> elapsed) const {
  const std::string tally = counted(count, noun_);
  if (!total_ || *total_ == 0 || done == 0) {
    return fmt::format("{} {}, {:.0f} s", label_, tally, elapsed.count());
  }
  const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(*total_));
  const std::string bar(static_cast<size_t>(share * kBarColumns), '#');
  return fmt::format("{} [{:<{}}] {:3.0f}% {}, {:.0f} s left", label_, bar, kBarColumns,
                     100 * share, tally, elapsed.count() * (1 - share) / share);
}

}  // namespace uf::output
