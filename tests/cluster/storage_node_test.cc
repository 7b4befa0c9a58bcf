#include "storenode/store/storage_node.h"

#include <doctest/doctest.h>

#include <set>

#include "libuf/disk/rocks_disk.h"
#include "tests/support/environment.h"

namespace uf::test {
namespace {

using Kind = NodeRequest::Kind;
using Refusal = NodeResponse::Refusal;

struct ClaimedNode {
  ClaimedNode() { REQUIRE(refusal_of_claim(claim) == Refusal::kNone); }

  Refusal refusal_of_claim(const Claim& other) {
    return node.handle({.kind = Kind::kClaim, .claim = other}).refusal;
  }

  NodeResponse put(Position position, const std::vector<Birth>& births, uint64_t capacity) {
    Step step{position, capacity};
    for (const Birth birth : births)
      put_effect(step.effects,
                 {Effect::Kind::kPut, {.birth = birth, .tag = 1, .key = std::to_string(birth)}});
    return apply(step);
  }

  NodeResponse apply(const Step& step) {
    return node.handle({.kind = Kind::kApply,
                        .claim = claim,
                        .after = step.position - 1,
                        .through = step.position,
                        .steps = {step}});
  }

  NodeResponse scan(uint16_t contents, const std::string& cursor, uint32_t page_bytes) {
    return node.handle({.kind = Kind::kScan,
                        .claim = claim,
                        .contents = contents,
                        .cursor = cursor,
                        .page_bytes = page_bytes});
  }

  Scratch files;
  StorageNode node{[this] { return open_rocks_disk({files.path(), "node"}); }, 1};
  Claim claim{.cluster = 9, .node = NodeId{2}, .epoch = 5, .router = 1, .connection = 1};
};

TEST_CASE_FIXTURE(ClaimedNode, "a node refuses a whole share that would exceed its capacity") {
  CHECK(put(1, {1, 2}, 3).state.items == 2);
  const NodeResponse refused = put(2, {3, 4}, 3);
  CHECK(refused.refusal == Refusal::kOverCapacity);
  CHECK(refused.state.items == 2);
  CHECK(refused.state.applied == 1);
  CHECK(put(2, {3}, 3).state.items == 3);
}

TEST_CASE_FIXTURE(ClaimedNode, "a node refuses a share that skips or repeats a position") {
  CHECK(put(2, {1}, 9).refusal == Refusal::kFailed);
  CHECK(put(1, {1}, 9).refusal == Refusal::kNone);
  CHECK(put(1, {2}, 9).refusal == Refusal::kFailed);
}

TEST_CASE_FIXTURE(ClaimedNode, "a node obeys only the latest router of its own cluster") {
  CHECK(refusal_of_claim({8, NodeId{2}, 6, 2, 1}) == Refusal::kWrongNode);
  CHECK(refusal_of_claim({9, NodeId{1}, 6, 2, 1}) == Refusal::kWrongNode);
  CHECK(refusal_of_claim({9, NodeId{2}, 4, 2, 1}) == Refusal::kStaleEpoch);
  CHECK(refusal_of_claim({9, NodeId{2}, 5, 2, 1}) == Refusal::kStaleEpoch);
  CHECK(put(1, {1}, 9).refusal == Refusal::kNone);
  CHECK(refusal_of_claim({9, NodeId{2}, 6, 2, 1}) == Refusal::kNone);
  CHECK(put(2, {2}, 9).refusal == Refusal::kStaleEpoch);
}

struct NodeWithOneItem : ClaimedNode {
  void send(Effect::Kind kind, std::string_view value = {}) {
    Step step{++position, 9};
    put_effect(step.effects, {kind, item, value});
    REQUIRE(apply(step).refusal == Refusal::kNone);
  }

  NodeRequest request() const {
    return {.kind = Kind::kApply, .claim = claim, .after = position, .through = position};
  }

  void release_through(Position last) {
    NodeRequest release = request();
    release.departures_through = last;
    REQUIRE(node.handle(release).refusal == Refusal::kNone);
  }

  std::optional<std::string> read_guessing(Tag prefix) {
    NodeRequest read = request();
    read.steps = {{.items = {{item.birth, prefix}}}};
    return node.handle(read).answers.at(0).values.at(0);
  }

  std::string value_of_first_departure() {
    const std::string departures = scan(kScanDepartures, "", 1 << 20).effects;
    Effect departure;
    REQUIRE(EffectReader(departures).next(departure));
    return std::string(departure.value);
  }

  ItemRecord item{.birth = 1, .tag = 1, .size_class = size_class_of(5), .key = "k"};
  Position position = 0;
};

TEST_CASE_FIXTURE(NodeWithOneItem, "a node keeps a departed value until that is released") {
  using enum Effect::Kind;
  send(kPut, "first");
  send(kDepart);
  CHECK(value_of_first_departure() == "first");

  send(kPut, "again");
  release_through(2);
  CHECK(read_guessing(item.tag) == "again");
  send(kDepart);
  release_through(3);
  CHECK(value_of_first_departure() == "again");
  release_through(4);
  CHECK(scan(kScanDepartures, "", 1 << 20).effects.empty());
  CHECK(!read_guessing(item.tag));
}

TEST_CASE_FIXTURE(NodeWithOneItem,
                  "a read never takes a kept value for that of an item that is back") {
  using enum Effect::Kind;
  send(kPut, "first");
  send(kDepart);
  item.tag = 2;
  send(kPut, "newer");
  for (const Tag guess : {1, 2, 3}) CHECK(read_guessing(guess) == "newer");
  CHECK(value_of_first_departure() == "first");
}

TEST_CASE("a scan finds every link, whichever replica gives each of its pages") {
  using enum Effect::Kind;
  constexpr uint16_t kContents = kScanAnchors | kScanDepartures | kScanLinks;
  ClaimedNode peer;
  peer.put(1, {1}, 9);
  for (Position position = 2; position <= 4; ++position) {
    Step step{position, 9};
    put_effect(step.effects, {kAnchor, {.tag = position}});
    put_effect(step.effects, {.kind = kLink, .item = {.tag = 10 + position}, .joined = 20});
    put_effect(step.effects, {kUpdate, {.birth = 1, .tag = position}});
    REQUIRE(peer.apply(step).refusal == Refusal::kNone);
  }
  ClaimedNode refilled;
  refilled.node.handle({.kind = Kind::kReset, .claim = refilled.claim});
  const Step copy{5, 9, peer.scan(kContents | kScanItems, "", 1 << 20).effects};
  REQUIRE(
      refilled.node
          .handle({.kind = Kind::kRefill, .claim = refilled.claim, .through = 5, .steps = {copy}})
          .refusal == Refusal::kNone);

  for (unsigned turns = 0; turns < 512; ++turns) {
    CAPTURE(turns);
    std::set<Tag> linked;
    std::string cursor;
    for (unsigned page = 0; page == 0 || (!cursor.empty() && page < 20); ++page) {
      const NodeResponse read =
          ((turns >> page & 1) != 0 ? refilled : peer).scan(kContents, cursor, 1);
      Effect effect;
      for (EffectReader reader(read.effects); reader.next(effect);) {
        if (effect.kind != kAnchor) linked.insert(effect.item.tag);
      }
      cursor = read.cursor;
    }
    REQUIRE(linked == std::set<Tag>{1, 2, 3, 12, 13, 14});
  }
}

}  // namespace
}  // namespace uf::test
