#include "storenode/store/storage_node.h"

#include <doctest/doctest.h>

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
                 {Effect::Kind::kPut, {.birth = birth, .key = std::to_string(birth)}});
    return node.handle({.kind = Kind::kApply,
                        .claim = claim,
                        .after = position - 1,
                        .through = position,
                        .steps = {step}});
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

}  // namespace
}  // namespace uf::test
