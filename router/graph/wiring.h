#pragma once

#include "router/catalog/editor.h"
#include "router/graph/jobs.h"

namespace uf {

struct GraphCounts {
  uint64_t edge_reads = 0;  // Requests that holds have sent to nodes.
  uint64_t reworks = 0;     // Made for clients' commands.
};

// The parts of the store that work on held sets needs.
struct GraphWiring {
  Environment& environment;
  const Tuning& tuning;
  const Settings& settings;
  Catalog& catalog;
  Rules& rules;
  Editor& editor;
  OpenEntry& entry;
  GroupCommit& commits;
  Cache& cache;
  Jobs& jobs;
  GraphCounts& counts;
  std::unordered_set<Tag>& mended_early;  // The large sets that did not wait for the tour.

  // Whether the set may date from before its edges were recorded, or from before a rebuild.
  bool awaits_mending(SetId set) const {
    const EdgeState& edges = entry.counters().edges;
    if (!edges.are_being_mended()) return false;
    const Birth oldest = catalog.forest().birth(catalog.forest().oldest(set));
    return oldest >= edges.unmended_from && oldest < edges.unmended_until &&
           !mended_early.contains(catalog.forest().tag(set));
  }
};

// Returns once the needs are met, which they stay until the caller's next pause.
inline Job<> load_into_cache(Cache& cache, const Needs& needs, std::shared_ptr<Load>& load) {
  const Cache::AddKeysAhead none = [](auto&) {};
  while (!cache.prepare(needs, none, load)) co_yield Progress::kWaiting;
}

}  // namespace uf
