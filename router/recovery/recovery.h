#pragma once

#include "router/nodes/node_probe.h"
#include "router/recovery/directory_writer.h"
#include "router/recovery/loader.h"
#include "router/recovery/repair.h"
#include "router/state/router_options.h"

namespace uf {

// From an opened journal to a store that can serve. If the journal is empty, it founds a cluster
// on blank nodes, or with --rebuild takes over the one that the nodes hold. Then come up to three
// stages: a rebuild's Repair, the DirectoryWriter if there is need, and the Loader.
class Recovery {
 public:
  // Thrown by poll: the journal has to be opened again, for an epoch above this one.
  struct NeedsEpochAbove {
    Epoch epoch;
  };

  // Give `cleans_all` after Loader::TooManyDirty.
  Recovery(const RouterOptions& options, NodeNetwork& network, Journal& journal,
           JournalContents contents, bool cleans_all);

  // Throws uf::Error if the store cannot be recovered without an operator's help.
  Progress poll();
  std::unique_ptr<Store> take_store() { return std::move(store_); }

  const Store* store() const { return store_.get(); }  // Null until the config is known.
  std::string activity() const;                        // What it is doing or waiting for.

 private:
  Progress probe_nodes();
  void found_cluster();
  void start_rebuild();
  void resume();
  void make_store(Config config, const Counters& counters, Position trimmed, Position latest);
  Progress load();
  void finish();

  const RouterOptions& options_;
  NodeNetwork& network_;
  Journal& journal_;
  JournalContents contents_;

  std::optional<NodeProbe> probe_;
  Time next_probe_{};
  std::string probe_problem_;
  bool founding_ = false;
  std::shared_ptr<bool> founded_ = std::make_shared<bool>(false);
  bool cleans_all_;
  std::unique_ptr<Store> store_;
  std::optional<Repair> repair_;
  std::optional<DirectoryWriter> writer_;
  std::optional<Loader> loader_;
};

}  // namespace uf
