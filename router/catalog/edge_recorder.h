#pragma once

#include "libuf/wire/edges.h"
#include "router/catalog/catalog.h"

namespace uf {

// Sends new edges to the nodes of their younger ends. It reads nothing: the nodes drop repeats.
class EdgeRecorder {
 public:
  struct Edge {
    ItemId a;
    ItemId b;
    std::optional<double> score;
  };

  explicit EdgeRecorder(Catalog& catalog);

  void record(std::span<const Edge> edges, std::string_view label, uint64_t milliseconds);
  // Drops those that it remembers having recorded, so that a pair that keeps coming is not logged.
  void drop_recent(std::vector<Edge>& edges, std::string_view label);

 private:
  struct Recent {
    std::pair<Birth, Birth> ends;
    std::string label;
    uint64_t removals = 0;  // It is known to be there only until the next.
  };

  struct Ends {
    Birth younger;
    Birth older;
    uint32_t place;  // Of the edge. The first of a pair counts.
    ItemId owner;

    auto operator<=>(const Ends&) const = default;
  };

  Catalog& catalog_;
  std::vector<Recent> recent_;
  uint64_t removals_ = 0;
  std::vector<Ends> sorted_;  // These two are kept between calls for their memory.
  std::string list_;
};

}  // namespace uf
