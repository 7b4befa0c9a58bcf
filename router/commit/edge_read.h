#pragma once

#include "router/commit/lookup_batch.h"

namespace uf {

// Reads some items' edge lists as they are at the moment of its making, with one request to each
// node that has any of the items. It may be destroyed at any time.
class EdgeRead {
 public:
  // A node stops after about `bytes`, but sends at least one list. `on_answered` is as for
  // LookupBatch::send.
  EdgeRead(const Catalog& catalog, GroupCommit& commits, Items by_birth, size_t bytes,
           Time patience, std::function<void()> on_answered = {});

  const LookupBatch& batch() const { return batch_; }
  // Once the batch is answered, for the lists that came. They last as long as this does.
  void visit(const std::function<void(Birth, std::string_view list)>& visitor) const;

 private:
  LookupBatch batch_;
};

}  // namespace uf
