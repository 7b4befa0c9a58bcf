#include "libuf/base/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>

#include "libuf/base/text.h"

namespace uf::log {
namespace {

std::atomic<Level> threshold = Level::kWarning;

spdlog::logger make_logger() {
  spdlog::logger logger("uf", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger.set_pattern("%Y-%m-%dT%H:%M:%S.%e %l: %v");
  return logger;
}

}  // namespace

void set_level(Level level) { threshold = level; }

void write(Level level, std::string_view message) {
  if (level < threshold) return;
  static spdlog::logger logger = make_logger();
  constexpr std::array kLevels = {spdlog::level::info, spdlog::level::warn, spdlog::level::err};
  logger.log(kLevels.at(static_cast<size_t>(level)), printable(message));
}

}  // namespace uf::log
