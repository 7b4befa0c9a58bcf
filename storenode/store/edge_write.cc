#include "storenode/store/edge_write.h"

namespace uf {

bool EdgeWrite::set(records::StoredItem& item, std::string_view list) {
  const bool is_long = list.size() > records::kMostEdgeBytesInPage;
  const bool was_long = std::exchange(item.has_long_edges, is_long);
  if (is_long) {
    long_lists_[item.birth] = {list};
    list = {};
  } else if (was_long) {
    long_lists_.erase(item.birth);
    batch_.erase(item.edges_key());
  }
  return std::exchange(item.edges, list) != list || is_long != was_long;
}

bool EdgeWrite::add(records::StoredItem& item, std::string_view list) {
  if (item.has_long_edges) {
    append_edges(list, long_lists_[item.birth].added);
    return false;
  }
  if (item.edges.empty()) return set(item, list);
  std::string merged = with_edges(item.edges, list);
  return merged != item.edges && set(item, merged_.emplace_back(std::move(merged)));
}

void EdgeWrite::finish() {
  for (auto& [birth, changes] : long_lists_) write(birth, changes);
}

// A list that is lost or damaged stays so, for reads and verify to report.
void EdgeWrite::write(Birth birth, LongList& changes) try {
  const std::string key = ordered_key(records::kEdges, birth);
  if (changes.list) return batch_.put(key, with_edges(*changes.list, changes.added));
  const std::optional<std::string> stored = disk_.get(key);
  if (!stored) return;
  if (const std::string merged = with_edges(*stored, changes.added); merged != *stored)
    batch_.put(key, merged);
} catch (const DiskDamage&) {
  return;
}

}  // namespace uf
