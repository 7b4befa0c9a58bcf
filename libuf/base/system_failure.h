#pragma once

#include <uf/error.h>

#include <exception>
#include <string_view>

// Failures of the operating system, as errors that name the cause and what to do about it. A
// shortage that may pass by itself is kUnavailable, and what needs an operator is kInvalid.
namespace uf {

// `what` says what could not be done, such as "cannot use /data". `code` is a value of errno.
Error system_failure(std::string_view what, int code);

// The code that the text of another library's error mentions, or 0 if it has none of those that
// system_failure has advice for.
int system_code_in(std::string_view text);

// Any exception as an Error. Out of memory, it still has the few bytes that this takes as a rule,
// since the allocation that failed was a larger one or has been unwound.
Error as_error(const std::exception& exception);

// From now on, if a thread fails for lack of memory or of another of the system's resources and
// nothing catches that, the process says so as `program` and exits with 1. Only for a program's
// main: a library must leave this to its host.
void report_uncaught_failures(std::string_view program);

// In such a program, running out of memory on this thread ends the process at once while this
// lives. It is for calls into code that an exception would leave with its locks held.
class ExitIfOutOfMemory {
 public:
  ExitIfOutOfMemory();
  ExitIfOutOfMemory(const ExitIfOutOfMemory&) = delete;
  ExitIfOutOfMemory& operator=(const ExitIfOutOfMemory&) = delete;
  ~ExitIfOutOfMemory();
};

}  // namespace uf
