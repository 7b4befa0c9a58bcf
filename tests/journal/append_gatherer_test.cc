#include "router/commit/append_gatherer.h"

#include <doctest/doctest.h>

namespace uf::test {
namespace {

using namespace std::chrono_literals;

constexpr Time kLongestWait = 2ms;

void request(AppendGatherer& gatherer, int count) {
  for (int i = 0; i < count; ++i) gatherer.note_request_for_next_append();
}

}  // namespace

TEST_CASE("a lone client's write starts an append at once") {
  AppendGatherer gatherer(kLongestWait);
  for (Time now = 1s; now < 1s + 3ms; now += 1ms) {
    request(gatherer, 1);
    CHECK_FALSE(gatherer.is_gathering(now));
    gatherer.append_started(now);
    gatherer.append_ended(now + 1ms);
  }
}

TEST_CASE("an append waits for the clients that the last one answered") {
  AppendGatherer gatherer(kLongestWait);
  request(gatherer, 3);
  gatherer.append_started(10ms);
  gatherer.note_request_for_running_append();
  request(gatherer, 2);

  SUBCASE("until they are all back") {
    gatherer.append_ended(11ms);
    request(gatherer, 3);
    CHECK(gatherer.is_gathering(11ms));
    request(gatherer, 1);
    CHECK_FALSE(gatherer.is_gathering(11ms));
  }
  SUBCASE("but no longer than that append took") {
    gatherer.append_ended(11ms);
    CHECK(gatherer.is_gathering(12ms - 1us));
    CHECK_FALSE(gatherer.is_gathering(12ms));
  }
  SUBCASE("and only briefly after a slow one") {
    gatherer.append_ended(500ms);
    CHECK(gatherer.deadline() == 500ms + kLongestWait);
  }
}

TEST_CASE("an append does not wait for long pipelines") {
  AppendGatherer gatherer(kLongestWait);
  request(gatherer, 1000);
  gatherer.append_started(10ms);
  gatherer.append_ended(11ms);
  request(gatherer, 1);
  CHECK_FALSE(gatherer.is_gathering(11ms));
}

}  // namespace uf::test
