#include "storenode/store/records.h"

#include <algorithm>

namespace uf::records {
namespace {

constexpr uint64_t kVersion = 1;

}  // namespace

std::string value_key(Tag prefix, Birth birth) {
  std::string prefix_bytes;
  put_number(prefix_bytes, prefix);
  return ordered_key(kValue, birth).insert(1, prefix_bytes);
}

std::string index_prefix(size_t bucket) {
  return {kIndex, static_cast<char>(bucket >> 8), static_cast<char>(bucket)};
}

std::string index_key(std::string_view key) {
  return index_prefix(index_bucket_of(key)).append(key);
}

void encode_page(const Page& page, std::string& out) {
  out.clear();
  for (const StoredItem& item : page) {
    put_byte(out, item.birth % kBirthsPerPage);
    put_item_state(out, item);
    if (item.size_class != 0) put_near(out, item.prefix, item.tag);
    put_text(out, item.key);
  }
}

Page decode_page(uint64_t number, std::string_view bytes) {
  Page page;
  page.reserve(std::min<size_t>(kBirthsPerPage, bytes.size() / 16));
  for (ByteReader reader(bytes, "a page of items"); !reader.done();) {
    StoredItem item{{.birth = number * kBirthsPerPage + reader.byte()}};
    if (!page.empty() && item.birth <= page.back().birth) reader.damaged();
    read_item_state(reader, item);
    if (item.size_class != 0) item.prefix = reader.near(item.tag);
    item.key = read_key(reader);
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
  return out;
}

Meta decode_meta(std::string_view bytes) {
  ByteReader reader(bytes, "the node's state record");
  check_version(reader.number(), kVersion, "the node's database");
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
  return meta;
}

}  // namespace uf::records
