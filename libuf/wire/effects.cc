// An effect is its kind's byte and then:
//
//   put          birth, state, key, the value unless the size class is 0, and any edges
//   depart       to (byte), position, then as put
//   update       birth, state; split off is the same
//   set value    birth, value
//   erase        birth
//   link         tag, joined (near the tag); an implied link is the same
//   index set    key, value; index add is the same
//   index clear  bucket
//   directory    to (byte), birth, state, key; its erase is the key alone
//   write back   number; new round and kept value are the same
//   forget       nothing
//   anchor       tag; unanchor is the same
//   set part     tag, number, value
//   add edges    birth, edges; set edges is the same
//
// where state is: tag (near the birth), origin (byte), and size class (byte). That is 64 more if
// the item has edges, and 128 more if the births of its forbidden partners follow, as a text.
//
// Effects are packed by hand because there is one for every item, and a Cap'n Proto struct would
// double their size.

#include "libuf/wire/effects.h"

#include <uf/limits.h>
#include <xxhash.h>

namespace uf {

namespace {

constexpr uint8_t kHasEdges = 64;
constexpr uint8_t kHasForbidden = 128;

}  // namespace

using enum Effect::Kind;

uint16_t index_bucket_of(std::string_view key) {
  return XXH3_64bits(key.data(), key.size()) % kIndexBuckets;
}

void put_item_state(std::string& out, const ItemRecord& item, bool has_edges) {
  put_near(out, item.tag, item.birth);
  put_byte(out, index(item.origin));
  put_byte(out, item.size_class | (has_edges ? kHasEdges : 0) |
                    (item.forbidden.empty() ? 0 : kHasForbidden));
  if (!item.forbidden.empty()) put_text(out, item.forbidden);
}

bool read_item_state(ByteReader& reader, ItemRecord& item) {
  item.tag = reader.near(item.birth);
  item.origin = NodeId{reader.byte()};
  const uint8_t marks = reader.byte();
  item.size_class = marks & ~(kHasEdges | kHasForbidden);
  if (item.size_class > kLargestSizeClass) reader.damaged();
  if ((marks & kHasForbidden) != 0) item.forbidden = reader.text();
  return (marks & kHasEdges) != 0;
}

std::string_view read_key(ByteReader& reader) {
  const std::string_view key = reader.text();
  if (key.empty() || key.size() > kMaxKeyBytes) reader.damaged();
  return key;
}

void put_effect(std::string& out, const Effect& effect) {
  const ItemRecord& item = effect.item;
  put_byte(out, static_cast<uint8_t>(effect.kind));
  switch (effect.kind) {
    case kDepart:
      put_byte(out, index(effect.to));
      put_number(out, effect.position);
      [[fallthrough]];
    case kPut:
      put_number(out, item.birth);
      put_item_state(out, item, !effect.edges.empty());
      put_text(out, item.key);
      if (item.size_class != 0) put_text(out, effect.value);
      if (!effect.edges.empty()) put_text(out, effect.edges);
      return;
    case kUpdate:
    case kSplitOff:
      put_number(out, item.birth);
      return put_item_state(out, item);
    case kSetValue:
      put_number(out, item.birth);
      return put_text(out, effect.value);
    case kErase:
      return put_number(out, item.birth);
    case kLink:
    case kImpliedLink:
      put_number(out, item.tag);
      return put_near(out, effect.joined, item.tag);
    case kIndexSet:
    case kIndexAdd:
      put_text(out, item.key);
      return put_text(out, effect.value);
    case kIndexClear:
      return put_number(out, effect.bucket);
    case kDirectorySet:
      put_byte(out, index(effect.to));
      put_number(out, item.birth);
      put_item_state(out, item);
      [[fallthrough]];
    case kDirectoryErase:
      return put_text(out, item.key);
    case kWriteBack:
    case kNewRound:
    case kKeptValue:
      return put_number(out, effect.number);
    case kForgetDirectory:
      return;
    case kAnchor:
    case kUnanchor:
      return put_number(out, item.tag);
    case kSetPart:
      put_number(out, item.tag);
      put_number(out, effect.number);
      return put_text(out, effect.value);
    case kAddEdges:
    case kSetEdges:
      put_number(out, item.birth);
      return put_text(out, effect.edges);
  }
}

bool EffectReader::next(Effect& effect) {
  if (reader_.done()) return false;
  effect = {.kind = static_cast<Effect::Kind>(reader_.byte())};
  ItemRecord& item = effect.item;
  switch (effect.kind) {
    case kDepart:
      effect.to = NodeId{reader_.byte()};
      effect.position = reader_.number();
      [[fallthrough]];
    case kPut: {
      item.birth = reader_.number();
      const bool has_edges = read_item_state(reader_, item);
      item.key = read_key(reader_);
      if (item.size_class != 0) effect.value = reader_.text();
      if (has_edges) effect.edges = reader_.text();
      return true;
    }
    case kUpdate:
    case kSplitOff:
      item.birth = reader_.number();
      read_item_state(reader_, item);
      return true;
    case kSetValue:
      item.birth = reader_.number();
      effect.value = reader_.text();
      return true;
    case kErase:
      item.birth = reader_.number();
      return true;
    case kLink:
    case kImpliedLink:
      item.tag = reader_.number();
      effect.joined = reader_.near(item.tag);
      return true;
    case kIndexSet:
    case kIndexAdd:
      item.key = read_key(reader_);
      effect.value = reader_.text();
      return true;
    case kDirectorySet:
      effect.to = NodeId{reader_.byte()};
      item.birth = reader_.number();
      read_item_state(reader_, item);
      [[fallthrough]];
    case kDirectoryErase:
      item.key = read_key(reader_);
      return true;
    case kWriteBack:
    case kNewRound:
    case kKeptValue:
      effect.number = reader_.number();
      return true;
    case kForgetDirectory:
      return true;
    case kAnchor:
    case kUnanchor:
      item.tag = reader_.number();
      return true;
    case kSetPart:
      item.tag = reader_.number();
      effect.number = reader_.number();
      effect.value = reader_.text();
      return true;
    case kAddEdges:
    case kSetEdges:
      item.birth = reader_.number();
      effect.edges = reader_.text();
      return true;
    case kIndexClear:
      if (const uint64_t bucket = reader_.number(); bucket < kIndexBuckets) {
        effect.bucket = bucket;
        return true;
      }
  }
  reader_.damaged();
}

}  // namespace uf
