#include "libuf/wire/node_messages.h"

#include <doctest/doctest.h>

#include "libuf/wire/frame.h"

namespace uf::test {
namespace {

TEST_CASE("a node's response arrives whole, whether or not it has its expected size") {
  // The encoder leaves only a margin for a reason, so the longer ones outgrow their frames.
  for (const size_t reason_bytes : {0, 1, 900, 1000, 1100, 100'000}) {
    CAPTURE(reason_bytes);
    NodeResponse sent{.reason = std::string(reason_bytes, 'r'), .cursor = "next"};
    sent.answers.push_back({.values = {std::string(5000, 'v'), std::nullopt, "", "seven b"}});
    const std::string frame = encode(sent);
    REQUIRE(first_frame(frame, FrameKind::kNode, kMaxFrameBytes) == frame);
    const NodeResponse received = decode_node_response(frame);
    CHECK(received.reason == sent.reason);
    CHECK(received.cursor == sent.cursor);
    CHECK(received.answers.at(0).values == sent.answers[0].values);
  }
}

}  // namespace
}  // namespace uf::test
