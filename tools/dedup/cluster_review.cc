#include "tools/dedup/cluster_review.h"

#include <algorithm>

#include "tools/dedup/hash.h"
#include "tools/dedup/shingle_set.h"

namespace uf::dedup {
namespace {

constexpr size_t kReviewedClusters = 64;
constexpr size_t kSampledDocuments = 16;

}  // namespace

void ClusterReview::add_dropped(Spool::Ticket ticket, std::string_view cluster) {
  by_cluster_.add({hash_bytes(cluster), ticket});
}

// The sample is spread evenly, and ends with the last document, which has had longest to drift.
ClusterReview::Cluster ClusterReview::next_cluster() {
  Cluster cluster;
  std::vector<Spool::Ticket>& sample = cluster.sample;
  const uint64_t key = by_cluster_.front().key;
  uint64_t stride = 1;
  Spool::Ticket last = 0;
  while (const auto ticket = by_cluster_.pop_if(key)) {
    last = *ticket;
    if (cluster.dropped++ % stride != 0) continue;
    sample.push_back(last);
    if (sample.size() < kSampledDocuments) continue;
    for (size_t i = 0; i < sample.size() / 2; ++i) sample[i] = sample[2 * i];
    sample.resize(sample.size() / 2);
    stride *= 2;
  }
  if (sample.back() != last) sample.push_back(last);
  return cluster;
}

ClusterReview::Findings ClusterReview::finish(
    const Spool& spool, const Settings& settings,
    const std::function<Kept(const std::string& id)>& kept_for) {
  std::vector<Cluster> largest;
  for (by_cluster_.sort(); !by_cluster_.empty();) {
    Cluster cluster = next_cluster();
    const auto place =
        std::ranges::upper_bound(largest, cluster.dropped, std::greater(), &Cluster::dropped);
    largest.insert(place, std::move(cluster));
    if (largest.size() > kReviewedClusters) largest.pop_back();
  }

  Findings findings;
  double least = settings.threshold / 2;
  for (const Cluster& cluster : largest) {
    const Kept kept = kept_for(spool.entry(cluster.sample[0]).id);
    if (findings.largest.empty()) findings.largest = kept.id;
    if (kept.text.empty()) continue;  // A key that is no document names the cluster.
    const ShingleSet set(shingles_of(kept.text, settings));
    for (const Spool::Ticket ticket : cluster.sample) {
      const Spool::Entry entry = spool.entry(ticket);
      const double similarity =
          set.similarity(ShingleSet(shingles_of(spool.read(entry.text), settings)).distinct());
      if (similarity >= least) continue;
      least = similarity;
      findings.chain = {kept.id, entry.id, similarity};
    }
  }
  return findings;
}

}  // namespace uf::dedup
