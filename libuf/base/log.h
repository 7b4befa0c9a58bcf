#pragma once

#include <fmt/core.h>

#include <string_view>

// Logging to standard error, from any thread. Only warnings and errors show until a program asks
// for more, so that a library user's output stays quiet.
namespace uf::log {

enum class Level { kInfo, kWarning, kError, kOff };

void set_level(Level level);
void write(Level level, std::string_view message);

template <typename... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kInfo, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kWarning, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kError, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace uf::log
