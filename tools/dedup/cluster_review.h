#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/dedup/pair_sorter.h"
#include "tools/dedup/settings.h"
#include "tools/dedup/spool.h"

namespace uf::dedup {

// A document that was dropped for one that it hardly resembles, because others link the two.
struct Chain {
  std::string kept;
  std::string dropped;
  double similarity = 0;
};

// Looks over a run's clusters for what its user should know, in fixed memory.
class ClusterReview {
 public:
  struct Findings {
    std::string largest;  // The cluster into which the run dropped most documents, if any.
    // The least similar pair found, if it is under half the threshold. Only a sample of each of
    // the largest clusters is compared.
    std::optional<Chain> chain;
  };
  // The name of a document's cluster, and the text of the document that has that name.
  struct Kept {
    std::string id;
    std::string text;
  };

  void add_dropped(Spool::Ticket ticket, std::string_view cluster);
  Findings finish(const Spool& spool, const Settings& settings,
                  const std::function<Kept(const std::string& id)>& kept_for);

 private:
  struct Cluster {
    uint64_t dropped = 0;
    std::vector<Spool::Ticket> sample;
  };

  Cluster next_cluster();

  PairSorter by_cluster_;  // The hash of a cluster's name, a ticket.
};

}  // namespace uf::dedup
