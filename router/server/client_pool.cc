#include "router/server/client_pool.h"

#include "libuf/base/log.h"

namespace uf {

void ClientPool::log_refusal(std::string_view client, const Error& error) {
  constexpr auto kPeriod = 10s;
  constexpr size_t kLinesPerPeriod = 5;
  if (const auto now = EventLoop::Clock::now(); now >= log_period_end_) {
    log_period_end_ = now + kPeriod;
    refusals_in_period_ = 0;
  }
  if (++refusals_in_period_ > kLinesPerPeriod) return;
  log::warning("refused {}: {}{}", client, error.message(),
               refusals_in_period_ == kLinesPerPeriod ? "; ufctl refusals lists later ones" : "");
}

}  // namespace uf
