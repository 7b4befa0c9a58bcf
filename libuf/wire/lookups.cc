// A lookup is its kind's byte, and then its key for an entry, its births (a text) and bytes for
// edges, or else its five numbers. Origins are a count, and for each origin the node (byte) and its
// number. The answers are their fields in order, with items as put effects.
#include "libuf/wire/lookups.h"

#include <xxhash.h>

#include <algorithm>

namespace uf {
namespace {

constexpr const char* kWhat = "a node's answer to a lookup";

}  // namespace

void put_lookup(std::string& out, const Lookup& lookup) {
  put_byte(out, static_cast<uint8_t>(lookup.kind));
  if (lookup.kind == Lookup::Kind::kEntry) return put_text(out, lookup.key);
  if (lookup.kind == Lookup::Kind::kEdges) {
    put_text(out, lookup.key);
    return put_number(out, lookup.bytes);
  }
  for (const uint64_t number : {lookup.tag, lookup.from, lookup.until, lookup.count, lookup.bytes})
    put_number(out, number);
}

Lookup read_lookup(ByteReader& reader) {
  const auto kind = static_cast<Lookup::Kind>(reader.byte());
  if (kind == Lookup::Kind::kEntry) return {kind, read_key(reader)};
  if (kind == Lookup::Kind::kEdges)
    return {.kind = kind, .key = reader.text(), .bytes = reader.number()};
  if (kind < Lookup::Kind::kEntry || kind > Lookup::Kind::kTotals) reader.damaged();
  // Braces evaluate from left to right.
  return {kind,           {}, reader.number(), reader.number(), reader.number(), reader.number(),
          reader.number()};
}

void put_origins(std::string& out, const OriginTotals& origins) {
  put_number(out, origins.size());
  for (const auto& [node, count] : origins) {
    put_byte(out, index(node));
    put_number(out, count);
  }
}

OriginTotals read_origins(ByteReader& reader) {
  OriginTotals origins;
  for (uint64_t left = reader.number(); left > 0; --left) {
    uint64_t& count = origins[NodeId{reader.byte()}];
    count = reader.number();
    if (count == 0) reader.damaged();
  }
  return origins;
}

uint64_t items_in(const OriginTotals& origins) {
  uint64_t items = 0;
  for (const auto& [node, count] : origins) items += count;
  return items;
}

uint64_t strays_in(const OriginTotals& origins) {
  uint64_t leading = 0;
  for (const auto& [node, count] : origins) leading = std::max(leading, count);
  return items_in(origins) - leading;
}

std::string encode(const SetHead& head) {
  std::string out;
  put_origins(out, head.origins);
  put_effect(out, {Effect::Kind::kPut, head.oldest});
  return out;
}

SetHead decode_head(std::string_view bytes) {
  ByteReader reader(bytes, kWhat);
  OriginTotals origins = read_origins(reader);
  Effect oldest;
  if (origins.empty() || !EffectReader(reader.rest()).next(oldest) ||
      oldest.kind != Effect::Kind::kPut) {
    reader.damaged();
  }
  return {std::move(origins), oldest.item};
}

std::string encode(const ItemList& list) {
  std::string out;
  put_number(out, list.next);
  return out.append(list.puts);
}

ItemList decode_list(std::string_view bytes) {
  ByteReader reader(bytes, kWhat);
  return {reader.number(), reader.rest()};
}

void SetTotals::add(const OriginTotals& head) {
  sets += !head.empty();
  strays += strays_in(head);
  for (const auto& [node, count] : head) origins[node] += count;
}

void SetTotals::subtract(const OriginTotals& head) {
  sets -= !head.empty();
  strays -= strays_in(head);
  for (const auto& [node, count] : head) {
    if ((origins[node] -= count) == 0) origins.erase(node);
  }
}

void put_totals(std::string& out, const SetTotals& totals) {
  put_number(out, totals.sets);
  put_number(out, totals.strays);
  put_origins(out, totals.origins);
}

SetTotals read_totals(ByteReader& reader) {
  return {reader.number(), reader.number(), read_origins(reader)};
}

std::string encode(const NodeTotals& totals) {
  std::string out;
  put_number(out, totals.items);
  put_number(out, totals.clean_below);
  put_totals(out, totals.clean);
  return out;
}

NodeTotals decode_totals(std::string_view bytes) {
  ByteReader reader(bytes, kWhat);
  return {reader.number(), reader.number(), read_totals(reader)};
}

uint64_t member_checksum(Tag tag, Birth birth) {
  const std::string bytes = ordered_key('b', birth);
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), tag);
}

uint64_t origin_checksum(Tag tag, NodeId origin) { return XXH3_64bits_withSeed(&origin, 1, tag); }

}  // namespace uf
