#pragma once

#include <deque>
#include <map>

#include "libuf/wire/edges.h"
#include "storenode/store/records.h"

namespace uf {

// The part of a PendingWrite that changes items' edge lists. A long list is read and written once,
// however many edges it gets. The lists that it is given must outlive it.
class EdgeWrite {
 public:
  EdgeWrite(Disk& disk, DiskBatch& batch) : disk_(disk), batch_(batch) {}

  // Each is true if the item's page has changed.
  bool set(records::StoredItem& item, std::string_view list);
  bool add(records::StoredItem& item, std::string_view list);

  void finish();

 private:
  struct LongList {
    std::optional<std::string_view> list;  // Unless it is the one on the disk.
    std::vector<ListedEdge> added;
  };

  void write(Birth birth, LongList& changes);

  Disk& disk_;
  DiskBatch& batch_;
  std::deque<std::string> merged_;
  std::map<Birth, LongList> long_lists_;
};

}  // namespace uf
