#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/dedup/document.h"
#include "tools/files/scratch_file.h"

namespace uf::dedup {

// A run's documents, parked on disk between its passes. Ids lie in one file and everything else in
// another, so that a pass over the ids is short.
class Spool {
 public:
  // Names a document. Tickets rise in input order.
  using Ticket = uint64_t;

  // A stretch of the file of bodies.
  struct Extent {
    uint64_t offset = 0;
    uint64_t size = 0;
  };

  struct Entry {
    Ticket ticket = 0;
    std::string id;
    Extent text;
    Extent record;
    Extent original;
    Extent file;
    uint64_t line = 0;
  };

  std::vector<Ticket> append(std::span<const Document> documents);

  // Some entries from `ticket` on, which moves past them. The first is at 0; at the end come none.
  std::vector<Entry> next_entries(Ticket& ticket) const;
  Entry entry(Ticket ticket) const;
  std::string read(Extent extent) const;  // Threads may read at once.

 private:
  std::vector<Entry> read_entries(Ticket& ticket, size_t bytes) const;

  files::ScratchFile entries_;
  files::ScratchFile bodies_;
  std::string buffer_;
};

}  // namespace uf::dedup
