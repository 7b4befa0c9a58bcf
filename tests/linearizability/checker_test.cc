#include <doctest/doctest.h>

#include "libuf/base/text.h"
#include "tests/support/history.h"

namespace uf::test {
namespace {

const Reply kOk = Reply::status("OK");
const Reply kNil = Reply::nil();
const std::optional<Reply> kUnknown;

Reply text(std::string_view value) { return Reply::string(value); }
Reply number(int64_t value) { return Reply::integer(value); }

Operation during(uint64_t start, uint64_t end, std::string_view command,
                 std::optional<Reply> reply) {
  return {split_at(command, ' '), std::move(reply), start, end};
}

TEST_CASE("a read may miss a write only while the two overlap") {
  CHECK(is_linearizable({during(1, 4, "SET a 1", kOk), during(2, 3, "GET a", kNil)}));
  CHECK(is_linearizable({during(1, 4, "SET a 1", kOk), during(2, 3, "GET a", text("1"))}));
  CHECK_FALSE(is_linearizable({during(1, 2, "SET a 1", kOk), during(3, 4, "GET a", kNil)}));
  CHECK_FALSE(is_linearizable({during(1, 2, "GET a", text("1")), during(3, 4, "SET a 1", kOk)}));
}

TEST_CASE("a union that one reader has seen cannot be unseen by the next") {
  const auto seen = [](int first, int second) {
    return is_linearizable({during(1, 9, "UF.UNION a b", text("a")),
                            during(2, 3, "UF.SAME a b", number(first)),
                            during(4, 5, "UF.SAME a b", number(second))});
  };
  CHECK(seen(0, 1));
  CHECK_FALSE(seen(1, 0));
}

TEST_CASE("a union is never seen half done") {
  const auto seen = [](int size) {
    return is_linearizable(
        {during(1, 4, "UF.UNION a b c", text("a")), during(2, 3, "UF.SIZE a", number(size))});
  };
  CHECK(seen(0));
  CHECK(seen(3));
  CHECK_FALSE(seen(2));
}

TEST_CASE("a write of unknown outcome happens once at any later time, or never") {
  const Operation unknown = during(3, 4, "UF.UNION a b", kUnknown);
  const Operation absent = during(5, 6, "UF.FIND b", kNil);
  const Operation present = during(7, 8, "UF.FIND b", text("a"));
  CHECK(is_linearizable({unknown, absent}));
  CHECK(is_linearizable({unknown, absent, present}));
  CHECK_FALSE(is_linearizable({during(1, 2, "UF.FIND b", text("a")), unknown}));
  CHECK_FALSE(is_linearizable({unknown, present, during(9, 10, "DEL b", number(1)),
                               during(11, 12, "UF.FIND b", text("a"))}));
}

TEST_CASE("names follow age through deletions and splits, and a deleted key is a stranger") {
  const History history = {
      during(1, 2, "UF.UNION a b c", text("a")),
      during(3, 4, "DEL a", number(1)),
      during(5, 6, "SET a 1", kOk),
      during(7, 8, "UF.SIZE a", number(1)),
      during(9, 10, "UF.UNION a c", text("b")),
      during(11, 12, "UF.SPLIT a c", text("c")),
      during(13, 14, "UF.SPLIT a b", Reply::error({ErrorKind::kInvalid, "no"})),
      during(15, 16, "UF.FIND a", text("c"))};
  CHECK(is_linearizable(history));
  for (size_t i = 0; i < history.size(); ++i) {
    History bad = history;
    bad[i].reply = i == 0 ? text("b") : text("a");
    CHECK_FALSE(is_linearizable(bad));
  }
}

TEST_CASE("a path must be a shortest one, over edges that were there at one moment") {
  const auto explained = [](const std::vector<std::string>& stops) {
    Reply path = Reply::array();
    for (size_t i = 1; i < stops.size(); ++i)
      path.elements.push_back(
          Reply::array({text(stops[i - 1]), text(stops[i]), text(""), number(1), kNil}));
    return is_linearizable(
        {during(1, 2, "UF.UNION a b c", text("a")), during(3, 4, "UF.UNION d b c", text("a")),
         during(5, 8, "UF.RETRACT a c", number(1)), during(6, 7, "UF.WHY a c", path)},
        /*keeps_edges=*/true);
  };
  CHECK(explained({"a", "c"}));
  CHECK(explained({"a", "b", "d", "c"}));
  CHECK_FALSE(explained({"a", "b", "c"}));
  CHECK_FALSE(explained({"a", "b", "a", "c"}));
}

}  // namespace
}  // namespace uf::test
