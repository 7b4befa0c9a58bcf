#include "router/journal/round_gatherer.h"

#include <doctest/doctest.h>

namespace uf::test {
namespace {

using namespace std::chrono_literals;

constexpr Time kLongestWait = 2ms;

void request(RoundGatherer& gatherer, int count) {
  for (int i = 0; i < count; ++i) gatherer.note_request_for_next_round();
}

}  // namespace

TEST_CASE("a lone client's write starts a round at once") {
  RoundGatherer gatherer(kLongestWait);
  for (Time now = 1s; now < 1s + 3ms; now += 1ms) {
    request(gatherer, 1);
    CHECK_FALSE(gatherer.is_gathering(now));
    gatherer.round_started(now);
    gatherer.round_ended(now + 1ms);
  }
}

TEST_CASE("a round waits for the clients that the last one answered") {
  RoundGatherer gatherer(kLongestWait);
  request(gatherer, 3);
  gatherer.round_started(10ms);
  gatherer.note_request_for_running_round();
  request(gatherer, 2);

  SUBCASE("until they are all back") {
    gatherer.round_ended(11ms);
    request(gatherer, 3);
    CHECK(gatherer.is_gathering(11ms));
    request(gatherer, 1);
    CHECK_FALSE(gatherer.is_gathering(11ms));
  }
  SUBCASE("but no longer than that round took") {
    gatherer.round_ended(11ms);
    CHECK(gatherer.is_gathering(12ms - 1us));
    CHECK_FALSE(gatherer.is_gathering(12ms));
  }
  SUBCASE("and only briefly after a slow one") {
    gatherer.round_ended(500ms);
    CHECK(gatherer.deadline() == 500ms + kLongestWait);
  }
}

TEST_CASE("a round does not wait for long pipelines") {
  RoundGatherer gatherer(kLongestWait);
  request(gatherer, 1000);
  gatherer.round_started(10ms);
  gatherer.round_ended(11ms);
  request(gatherer, 1);
  CHECK_FALSE(gatherer.is_gathering(11ms));
}

}  // namespace uf::test
