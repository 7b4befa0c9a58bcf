#include "libuf/client/snapshot.h"

#include "libuf/client/replies.h"

namespace uf {

void read_snapshot(Client& store, const Reply& opened, SnapshotPart part,
                   const std::function<void(unsigned node, std::string_view effects)>& visit) {
  const std::string id = std::to_string(opened.as_array().at(0).as_integer());
  for (const Reply& node : opened.elements.at(2).as_array()) {
    std::string cursor;
    do {
      Batch read;
      read.add({"UF.SNAPSHOT", "READ", id, std::to_string(node.as_integer()), cursor});
      if (part == SnapshotPart::kIndex) read.arg("INDEX");
      const Reply page = only(store.run(read));
      cursor = page.as_array().at(0).as_string();
      visit(node.number, page.elements.at(1).as_string());
    } while (!cursor.empty());
  }
  store.call({"UF.SNAPSHOT", "CLOSE", id});
}

}  // namespace uf
