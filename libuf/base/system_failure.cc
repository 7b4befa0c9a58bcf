#include "libuf/base/system_failure.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <string>
#include <system_error>

namespace uf {
namespace {

struct Cause {
  int code;
  ErrorKind kind;
  const char* advice;
};

using enum ErrorKind;

constexpr auto kCauses = std::to_array<Cause>({
    {EACCES, kInvalid, "run as the user who owns it, or correct its permissions"},
    {EPERM, kInvalid, "run as the user who owns it, or correct its permissions"},
    {EROFS, kInvalid, "mount it for writing, or choose another directory"},
    {ENOTDIR, kInvalid, "a part of that path is a file, so choose another"},
    {EMFILE, kUnavailable, "raise the limit on open files (ulimit -n)"},
    {ENFILE, kUnavailable, "raise the system's limit on open files (fs.file-max)"},
    {ENOSPC, kUnavailable, "free some space"},
    {EDQUOT, kUnavailable, "free some space, or raise the quota"},
    {ENOMEM, kUnavailable, "free some memory, or raise the limit on it (ulimit -v)"},
});

constexpr const char* kOutOfMemory =
    "out of memory; free some, or raise the limit on it (ulimit -v)";

std::string text_of(int code) { return std::generic_category().message(code); }

std::string program_name;
std::terminate_handler earlier_handler = nullptr;
thread_local unsigned reasons_not_to_unwind = 0;

// Other threads are still running, so it must not run the static destructors.
[[noreturn]] void exit_with(const char* message) {
  std::fprintf(stderr, "%s: %s\n", program_name.c_str(), message);
  std::_Exit(1);
}

void on_failed_allocation() {
  if (reasons_not_to_unwind > 0) exit_with(kOutOfMemory);
  throw std::bad_alloc();
}

void on_terminate() {
  try {
    if (const std::exception_ptr uncaught = std::current_exception())
      std::rethrow_exception(uncaught);
  } catch (const std::bad_alloc&) {
    exit_with(kOutOfMemory);
  } catch (const std::system_error& error) {
    exit_with(std::string(as_error(error).message()).c_str());
  } catch (...) {  // A bug, which deserves its core dump.
  }
  earlier_handler();
}

}  // namespace

Error system_failure(std::string_view what, int code) {
  const auto* cause = std::ranges::find(kCauses, code, &Cause::code);
  if (cause == kCauses.end())
    return {code == EIO ? kUnavailable : kInvalid, fmt::format("{}: {}", what, text_of(code))};
  return {cause->kind, fmt::format("{}: {}; {}", what, text_of(code), cause->advice)};
}

int system_code_in(std::string_view text) {
  const auto* cause = std::ranges::find_if(kCauses, [&](const Cause& one) {
    return text.find(": " + text_of(one.code)) != std::string_view::npos;
  });
  return cause == kCauses.end() ? 0 : cause->code;
}

Error as_error(const std::exception& exception) {
  if (const auto* error = dynamic_cast<const Error*>(&exception)) return *error;
  if (dynamic_cast<const std::bad_alloc*>(&exception) != nullptr)
    return {kUnavailable, kOutOfMemory};
  const auto* system = dynamic_cast<const std::system_error*>(&exception);
  if (system == nullptr) return {kInvalid, exception.what()};
  // This is all that std::thread says when it has no room for a stack.
  if (exception.what() == text_of(EAGAIN)) {
    return {kUnavailable,
            "cannot start a thread: out of memory or of processes; raise the limits on them "
            "(ulimit -v and -u)"};
  }
  const auto* cause = std::ranges::find(kCauses, system->code().value(), &Cause::code);
  if (cause == kCauses.end()) return {kInvalid, exception.what()};
  return {cause->kind, fmt::format("{}; {}", exception.what(), cause->advice)};
}

void report_uncaught_failures(std::string_view program) {
  program_name = program;
  if (earlier_handler == nullptr) earlier_handler = std::set_terminate(on_terminate);
  std::set_new_handler(on_failed_allocation);
}

ExitIfOutOfMemory::ExitIfOutOfMemory() { ++reasons_not_to_unwind; }
ExitIfOutOfMemory::~ExitIfOutOfMemory() { --reasons_not_to_unwind; }

}  // namespace uf
