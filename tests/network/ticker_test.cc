#include <doctest/doctest.h>

#include "libuf/net/event_loop.h"
#include "tests/support/process.h"

namespace uf::test {
namespace {

TEST_CASE("a ticker ticks until it is destroyed, also by its own tick") {
  EventLoop loop;
  int ticks = 0;
  int ticks_afterwards = 0;
  std::optional<Ticker> ticker;
  ticker.emplace(loop, 1ms, [&] {
    if (++ticks == 3) ticker.reset();
  });
  const Ticker witness(loop, 1ms, [&] { ticks_afterwards += !ticker; });
  REQUIRE(loop.run_until([&] { return ticks_afterwards == 10; }, EventLoop::Clock::now() + 60s));
  CHECK(ticks == 3);
}

TEST_CASE("a loop that expected more requests goes back to sleep") {
  EventLoop loop;
  for (int request = 0; request < 100; ++request) loop.expect_another_soon();
  int events = 0;
  const auto count = [&] { return ++events == 1'000'000; };
  CHECK_FALSE(loop.run_until(count, EventLoop::Clock::now() + 50ms));
  events = 0;
  loop.run_until(count, EventLoop::Clock::now() + 50ms);
  CHECK(events <= 2);
}

}  // namespace
}  // namespace uf::test
