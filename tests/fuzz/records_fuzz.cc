// Feeds bytes to the parsers of frames, messages and stored records, and to a storage node. The
// first byte chooses one. With its top bit set, the rest is laid over a valid sample, which gets
// past the checks that random bytes never would.

#include <array>

#include "libuf/base/log.h"
#include "libuf/wire/client_messages.h"
#include "libuf/wire/frame.h"
#include "router/catalog/change_feed.h"
#include "router/state/config.h"
#include "router/state/entry.h"
#include "storenode/store/set_records.h"
#include "storenode/store/storage_node.h"
#include "tests/simulation/drive.h"

namespace {

using namespace uf;
using Kind = NodeRequest::Kind;

constexpr Claim kClaim{.cluster = 1, .epoch = 1, .router = 1, .connection = 1};
constexpr uint8_t kEverything =
    kScanDepartures | kScanLinks | kScanItems | kScanIndex | kScanWithValues;

std::string sample_effects(Birth birth) {
  std::string effects;
  put_effect(effects, {Effect::Kind::kPut, {birth, birth, NodeId{}, 2, "a"}, "vv"});
  put_effect(effects, {Effect::Kind::kPut, {birth + 1, birth, NodeId{}, 0, "b"}});
  put_effect(effects, {Effect::Kind::kDepart, {birth + 1, 9, NodeId{}, 0, "b"}});
  put_effect(effects, {.kind = Effect::Kind::kLink, .item = {.tag = birth}, .joined = 9});
  std::string edges;
  EdgeListWriter(edges).add({1, "label", 1000, 0.5});
  for (const Effect::Kind kind : {Effect::Kind::kSetEdges, Effect::Kind::kAddEdges})
    put_effect(effects, {.kind = kind, .item = {birth}, .edges = edges});
  put_effect(effects, {Effect::Kind::kIndexSet, {.key = "x"}, "y"});
  return effects;
}

NodeRequest applying(Position position, std::string effects) {
  return {.kind = Kind::kApply,
          .claim = kClaim,
          .after = position - 1,
          .through = position,
          .steps = {{position, 1000, std::move(effects)},
                    {.items = {{1, 1}, {2, 1}}, .index_keys = {"x"}}}};
}

// A node with a few records. Whatever it is sent, it answers, and what it stored can be scanned.
struct Node {
  simulation::World world{0, false};
  simulation::Drive drive{world};
  StorageNode node{[this] { return drive.open(); }, 1};

  Node() {
    node.handle({.kind = Kind::kClaim, .claim = kClaim});
    UF_CHECK(node.handle(applying(1, sample_effects(1))).state.items == 1);
  }

  void scan() {
    NodeRequest request{
        .kind = Kind::kScan, .claim = kClaim, .contents = kEverything, .page_bytes = 9};
    do {
      const NodeResponse page = node.handle(request);
      Effect effect;
      for (EffectReader reader(page.effects); reader.next(effect);) continue;
      request.cursor = page.cursor;
    } while (!request.cursor.empty());
  }
};

std::string_view whole_frame(std::string_view bytes, FrameKind kind) {
  const auto frame = first_frame(bytes, kind, kMaxFrameBytes);
  if (!frame) fail("the frame is not complete");
  return *frame;
}

// What was read can be written, and reads back the same.
template <typename Decode>
void round_trip(std::string_view bytes, Decode decode) {
  const std::string written = encode(decode(bytes));
  try {
    UF_CHECK(encode(decode(written)) == written);
  } catch (const Error&) {
    UF_CHECK(!"what was written cannot be read");
  }
}

std::string sample_config() {
  Config config{.cluster = 7, .nodes = {{NodeId{0}, {"a:1", "b:2"}}, {NodeId{1}, {"c:3"}}}};
  config.index_owners = config.balanced_index_owners();
  return encode(config);
}

std::string sample_response() {
  std::string frame;
  put_client_response(frame, std::array{Reply::map({Reply::string("a"), Reply::integer(1)})});
  return frame;
}

struct Parser {
  std::string sample;
  void (*parse)(std::string_view bytes);
};

const std::vector<Parser>& parsers() {
  static const std::vector<Parser> all = {
      {encode(applying(2, sample_effects(3))),
       [](std::string_view bytes) {
         Node node;
         bool trusted = false;
         node.node.handle_frame(whole_frame(bytes, FrameKind::kNode), trusted);
         node.scan();
       }},
      {sample_effects(3),
       [](std::string_view bytes) {
         Node node;
         node.node.handle(applying(2, std::string(bytes)));
         node.scan();
       }},
      {encode(NodeResponse{.answers = {{"", {"value", std::nullopt}}}, .effects = "effects"}),
       [](std::string_view bytes) {
         round_trip(whole_frame(bytes, FrameKind::kNode), decode_node_response);
       }},
      {sample_response(),
       [](std::string_view bytes) {
         std::deque<Reply> replies;
         decode_client_response(whole_frame(bytes, FrameKind::kClient), replies);
       }},
      {"", [](std::string_view bytes) { records::decode_page(1, bytes); }},
      {records::encode_meta({}), [](std::string_view bytes) { records::decode_meta(bytes); }},
      {records::encode_head({{{NodeId{}, 2}}, {5, 9}}, 0),
       [](std::string_view bytes) { records::decode_head(bytes, {}); }},
      {"", [](std::string_view bytes) { records::decode_entry("key", bytes, 0); }},
      {encode(SetHead{{{NodeId{}, 2}}, {.birth = 1, .tag = 1, .key = "a"}}),
       [](std::string_view bytes) { decode_head(bytes); }},
      {encode(NodeTotals{}), [](std::string_view bytes) { decode_totals(bytes); }},
      {sample_config(), [](std::string_view bytes) { round_trip(bytes, decode_config); }},
      {encode(Entry{.starts = {{}}, .shares = {{NodeId{}, 1, "effects"}}}),
       [](std::string_view bytes) { round_trip(bytes, decode_entry); }},
      {ChangeFeed::encode_chunk(1, 1, std::string_view("\1\1a\1b\0", 6)),
       [](std::string_view bytes) {
         ChangeFeed feed(1);
         feed.add(1, std::string(bytes));
         feed.commit(1);
         feed.read(0, 100);
       }},
      {"a:1+[::1]:2,b:3", [](std::string_view bytes) { parse_node_list(bytes); }},
  };
  return all;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  log::set_level(log::Level::kOff);
  const Parser& parser = parsers()[(data[0] & 0x7F) % parsers().size()];
  std::string bytes = (data[0] & 0x80) != 0 ? parser.sample : "";
  bytes.resize(std::max(bytes.size(), size - 1));
  for (size_t i = 1; i < size; ++i) bytes[i - 1] ^= static_cast<char>(data[i]);
  try {
    parser.parse(bytes);
  } catch (const Error&) {
    return 0;  // Damage has to be refused, and never misread.
  }
  return 0;
}
