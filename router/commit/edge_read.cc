#include "router/commit/edge_read.h"

#include "libuf/wire/edges.h"

namespace uf {

EdgeRead::EdgeRead(const Catalog& catalog, GroupCommit& commits, Items by_birth, size_t bytes,
                   Time patience, std::function<void()> on_answered) {
  std::map<NodeId, std::vector<Birth>> births;
  for (const ItemId item : by_birth)
    births[catalog.info(item).location].push_back(catalog.forest().birth(item));
  for (const auto& [node, wanted] : births) {
    const std::string encoded = encode_births(wanted);
    batch_.add(node, {.kind = Lookup::Kind::kEdges,
                      .key = encoded,
                      .count = wanted.size(),
                      .bytes = bytes / births.size()});
  }
  batch_.send(commits, patience, std::move(on_answered));
}

void EdgeRead::visit(const std::function<void(Birth, std::string_view)>& visitor) const {
  batch_.visit([&](NodeId, const Lookup& lookup, std::string_view answer) {
    ByteReader lists(answer, "a node's answer to a lookup");
    for (const Birth birth : decode_births(lookup.key)) {
      if (lists.done()) return;
      visitor(birth, lists.text());
    }
  });
}

}  // namespace uf
