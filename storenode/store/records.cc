#include "storenode/store/records.h"

#include <algorithm>

namespace uf::records {
namespace {

constexpr uint64_t kVersion = 2;
constexpr std::string_view kRoundFollows("\0\0\0\xFF", 4);

}  // namespace

std::string value_key(Tag prefix, Birth birth) {
  std::string prefix_bytes;
  put_number(prefix_bytes, prefix);
  return ordered_key(kValue, birth).insert(1, prefix_bytes);
}

std::string bucket_prefix(char space, size_t bucket) {
  return {space, static_cast<char>(bucket >> 8), static_cast<char>(bucket)};
}

std::string bucket_key(char space, std::string_view key) {
  return bucket_prefix(space, index_bucket_of(key)).append(key);
}

std::string encode_entry(const Effect& directory_set, uint64_t round) {
  std::string out;
  put_byte(out, index(directory_set.to));
  put_number(out, directory_set.item.birth);
  put_item_state(out, directory_set.item);
  put_number(out, round);
  return out;
}

Effect decode_entry(std::string_view key, std::string_view bytes, uint64_t round) {
  ByteReader reader(bytes, "a directory entry");
  Effect entry{.kind = Effect::Kind::kDirectorySet, .to = NodeId{reader.byte()}};
  entry.item = {.birth = reader.number(), .key = key};
  read_item_state(reader, entry.item);
  if (reader.number() != round) entry.item.origin = entry.to;
  return entry;
}

std::string StoredItem::read_edges(DiskView& disk) const {
  if (!has_long_edges) return std::string(edges);
  std::optional<std::string> list = disk.get(edges_key());
  if (!list) throw DiskDamage(fmt::format("the edges of the item born at {} are missing", birth));
  return std::move(*list);
}

void encode_page(const Page& page, uint64_t round, std::string& out) {
  out.clear();
  if (round != 0 && !page.empty()) put_number(out.append(kRoundFollows), round);
  for (const StoredItem& item : page) {
    put_byte(out, item.birth % kBirthsPerPage);
    const bool has_edges = item.has_long_edges || !item.edges.empty();
    put_item_state(out, item, has_edges);
    if (item.size_class != 0) put_near(out, item.prefix, item.tag);
    put_text(out, item.key);
    if (has_edges) put_text(out, item.edges);
  }
}

Page decode_page(uint64_t number, std::string_view bytes, Round round) {
  Page page;
  page.reserve(std::min<size_t>(kBirthsPerPage, bytes.size() / 16));
  const bool has_round = bytes.starts_with(kRoundFollows);
  ByteReader reader(bytes.substr(has_round ? kRoundFollows.size() : 0), "a page of items");
  const bool has_old_origins = (has_round ? reader.number() : 0) != round.number;
  while (!reader.done()) {
    StoredItem item{{.birth = number * kBirthsPerPage + reader.byte()}};
    if (!page.empty() && item.birth <= page.back().birth) reader.damaged();
    const bool has_edges = read_item_state(reader, item);
    if (has_old_origins) item.origin = round.node;
    if (item.size_class != 0) item.prefix = reader.near(item.tag);
    item.key = read_key(reader);
    if (has_edges) item.edges = reader.text();
    item.has_long_edges = has_edges && item.edges.empty();
    page.push_back(item);
  }
  return page;
}

Page::iterator LoadedPage::find(Birth birth) {
  const auto at = std::ranges::lower_bound(items, birth, {}, &ItemRecord::birth);
  return at != items.end() && at->birth == birth ? at : items.end();
}

std::string encode_meta(const Meta& meta) {
  const NodeState& state = meta.state;
  std::string out;
  for (const uint64_t number :
       {kVersion, state.cluster, uint64_t{index(state.node)}, state.epoch, meta.router,
        state.applied, state.items, state.capacity, uint64_t{state.refilling}}) {
    put_number(out, number);
  }
  put_text(out, meta.counters);
  put_number(out, meta.round_number);
  put_number(out, meta.clean_below);
  put_totals(out, meta.sets);
  return out;
}

Meta decode_meta(std::string_view bytes) {
  ByteReader reader(bytes, "the node's state record");
  const uint64_t version = reader.number();
  check_version(version, kVersion, "the node's database");
  Meta meta;
  meta.state.cluster = reader.number();
  meta.state.node = static_cast<NodeId>(reader.number());
  meta.state.epoch = reader.number();
  meta.router = reader.number();
  meta.state.applied = meta.state.durable = reader.number();
  meta.state.items = reader.number();
  meta.state.capacity = reader.number();
  meta.state.refilling = reader.number() != 0;
  meta.counters = reader.text();
  if (version == 1) return meta;
  meta.round_number = reader.number();
  meta.clean_below = reader.number();
  meta.sets = read_totals(reader);
  return meta;
}

}  // namespace uf::records
