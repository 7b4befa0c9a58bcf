#include "tools/dedup/matcher.h"

#include <algorithm>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/client/replies.h"
#include "libuf/sets/disjoint_sets.h"
#include "libuf/wire/edges.h"
#include "tools/dedup/parallel.h"
#include "tools/dedup/shingle_set.h"

namespace uf::dedup {
namespace {

constexpr size_t kFetchedTexts = 512;
// Each pass compares a document with this many times as many candidates as the one before.
constexpr size_t kPassGrowth = 8;
constexpr uint64_t kMostFilterBytes = 64 << 20;

// Calls work(all), or if that is too much for one request or reply, does the same for each half.
template <typename T, typename Work>
void within_limits(std::span<T> all, const Work& work) {
  try {
    work(all);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kLimit || all.size() < 2) throw;
    within_limits(all.first(all.size() / 2), work);
    within_limits(all.subspan(all.size() / 2), work);
  }
}

}  // namespace

// One commit. Within it documents go by number: first the new ones in order, then the stored ones
// that their buckets name, and last the names of those documents' sets.
class Matcher::Step {
 public:
  Step(Matcher& matcher, std::vector<const Arrival*> arrivals)
      : matcher_(matcher), arrivals_(std::move(arrivals)), newcomers_(arrivals_.size()) {}

  void run() {
    std::vector<uint64_t> band_keys;
    for (const Arrival* arrival : arrivals_) {
      ids_.insert(arrival->id);
      band_keys.insert(band_keys.end(), arrival->band_keys.begin(), arrival->band_keys.end());
    }
    Buckets buckets(matcher_.client_, band_keys, ids_, matcher_.stored_buckets_.get());
    const std::vector<bool> stored = load_sets();
    buckets.erase_if([&](ItemId document) { return !stored[index(document)]; });
    find_candidates(buckets);
    // One match settles a document's place in a cluster of any size, so start with few candidates.
    for (size_t quota = 1; compare_candidates(quota);) quota *= kPassGrowth;
    commit(buckets);
  }

 private:
  struct Match {
    uint32_t document;
    std::optional<double> similarity;  // Only if the store keeps it.
  };

  struct Newcomer {
    std::vector<uint32_t> candidates;  // Those not compared yet, the oldest last.
    Shingles shingles;                 // Distinct. Only if it has candidates.
    std::vector<Match> matches;
  };

  // The newcomers to compare with one candidate. Comparing leaves those that resemble it.
  struct Comparison {
    uint32_t candidate = 0;
    std::vector<Match> newcomers;
  };

  std::string_view id(uint32_t document) const { return ids_.key(ItemId{document}); }
  bool is_new(uint32_t document) const { return document < arrivals_.size(); }

  ShingleSet shingle_set(const std::string& value) const {
    return ShingleSet(shingles_of(matcher_.text_of_(value), matcher_.settings_));
  }

  // Starts the clusters off as the store's sets. Tells which of the buckets' documents are stored:
  // a bucket may name one that was deleted since, or is only now coming back.
  std::vector<bool> load_sets() {
    Client::Keys keys;
    for (uint32_t i = arrivals_.size(); i < ids_.id_limit(); ++i) keys.emplace_back(id(i));
    std::vector<bool> stored(ids_.id_limit());
    clusters_ = DisjointSets(ids_.id_limit() + keys.size());
    if (keys.empty()) return stored;

    uint32_t document = arrivals_.size();
    for (const auto& name : matcher_.client_.find_many(keys)) {
      if (name) {
        ItemId named = ids_.find(*name);
        if (named == kNoItem) named = ids_.insert(*name);
        clusters_.unite(document, index(named));
        stored[document] = true;
      }
      ++document;
    }
    return stored;
  }

  void find_candidates(Buckets& buckets) {
    std::vector<uint32_t> last_listed_by(ids_.id_limit(), UINT32_MAX);
    size_t place = 0;
    for (uint32_t document = 0; document < arrivals_.size(); ++document) {
      std::vector<uint32_t>& candidates = newcomers_[document].candidates;
      last_listed_by[document] = document;
      for (const size_t end = place + arrivals_[document]->band_keys.size(); place < end; ++place) {
        for (const ItemId other : buckets.documents(place)) {
          if (std::exchange(last_listed_by[index(other)], document) != document) {
            candidates.push_back(index(other));
          }
        }
        buckets.add(place, ItemId{document});
      }
      std::ranges::reverse(candidates);
    }
    parallel_for(arrivals_.size(), matcher_.threads_, [&](size_t document) {
      if (newcomers_[document].candidates.empty()) return;
      newcomers_[document].shingles = shingle_set(arrivals_[document]->value).distinct();
    });
  }

  // Compares each newcomer with up to `quota` candidates from other clusters. False if none is
  // left.
  bool compare_candidates(size_t quota) {
    std::vector<Comparison> comparisons(ids_.id_limit());
    for (uint32_t document = 0; document < newcomers_.size(); ++document) {
      std::vector<uint32_t>& candidates = newcomers_[document].candidates;
      for (size_t taken = 0; taken < quota && !candidates.empty(); candidates.pop_back()) {
        if (clusters_.root(candidates.back()) == clusters_.root(document)) continue;
        comparisons[candidates.back()].candidate = candidates.back();
        comparisons[candidates.back()].newcomers.push_back({document});
        ++taken;
        ++matcher_.counts_.comparisons;
      }
    }
    std::erase_if(comparisons, [](const Comparison& one) { return one.newcomers.empty(); });

    for (size_t first = 0; first < comparisons.size(); first += kFetchedTexts) {
      const size_t count = std::min(kFetchedTexts, comparisons.size() - first);
      within_limits(std::span(comparisons).subspan(first, count),
                    [&](std::span<Comparison> some) { compare(some); });
    }
    for (const auto& [candidate, similar] : comparisons) {
      for (const auto& [document, similarity] : similar) {
        if (clusters_.unite(document, candidate))
          newcomers_[document].matches.push_back({candidate, similarity});
      }
    }
    return !comparisons.empty();
  }

  // The comparisons are in order of their candidates, so those with a new candidate come first.
  void compare(std::span<Comparison> comparisons) {
    Client::Keys keys;
    for (const Comparison& one : comparisons) {
      if (!is_new(one.candidate)) keys.emplace_back(id(one.candidate));
    }
    std::vector<std::optional<std::string>> values;
    if (!keys.empty()) values = matcher_.client_.get_many(keys);
    const size_t first_stored = comparisons.size() - keys.size();

    parallel_for(comparisons.size(), matcher_.threads_, [&](size_t i) {
      auto& [candidate, newcomers] = comparisons[i];
      if (i >= first_stored && !values[i - first_stored]) return newcomers.clear();
      const ShingleSet set =
          shingle_set(i < first_stored ? arrivals_[candidate]->value : *values[i - first_stored]);
      std::erase_if(newcomers, [&](const Match& match) {
        return !set.resembles(newcomers_[match.document].shingles, matcher_.settings_.threshold);
      });
      if (!matcher_.edge_label_) return;
      for (Match& match : newcomers)
        match.similarity = set.similarity(newcomers_[match.document].shingles);
    });
  }

  // Documents are born in input order, so a set is named by the one seen first. A document that is
  // born in a union starts on its cluster's node, and its text never has to move.
  void commit(const Buckets& buckets) {
    Batch batch;
    std::vector<bool> is_union;
    for (uint32_t document = 0; document < arrivals_.size(); ++document) {
      for (const Match& match : newcomers_[document].matches) {
        if (const std::optional<std::string>& label = matcher_.edge_label_) {
          const std::array edge{NumberedEdge{0, 1, match.similarity}};
          batch.add({"UF.IMPORT", "LABEL", *label, "EDGES", encode(edge), "KEYS"});
        } else {
          batch.add("UF.UNION");
        }
        batch.arg(id(match.document)).arg(id(document));
        is_union.push_back(true);
      }
      batch.add({"SET", id(document), arrivals_[document]->value});
      is_union.push_back(false);
    }
    buckets.write(batch);
    is_union.resize(batch.size());

    matcher_.claim_.check(matcher_.client_);
    const std::vector<Reply> replies = matcher_.client_.run_atomically(batch);
    for (size_t i = 0; i < replies.size(); ++i) {
      if (!is_union[i] || !replies[i].is_error() ||
          !is_refusal(Error::parse(replies[i].text).kind())) {
        replies[i].check();
      } else if (matcher_.counts_.refused_unions++ == 0) {
        matcher_.counts_.first_refusal = replies[i].text;
      }
    }
  }

  Matcher& matcher_;
  std::vector<const Arrival*> arrivals_;
  std::vector<Newcomer> newcomers_;
  KeyDictionary ids_;
  DisjointSets clusters_{0};  // Of the documents' numbers.
};

Matcher::Matcher(Client& client, const Settings& settings, size_t threads, TextOf text_of,
                 std::optional<std::string> edge_label)
    : client_(client),
      settings_(settings),
      threads_(threads),
      text_of_(std::move(text_of)),
      edge_label_(std::move(edge_label)),
      claim_(client, settings) {}

void Matcher::expect_band_keys(uint64_t count) {
  if (!claim_.found_it_empty()) return;
  stored_buckets_ =
      std::make_unique<KeyFilter>(std::min(count * 10 / 8, kMostFilterBytes), /*seed=*/0);
}

void Matcher::add(std::span<Arrival> arrivals, bool stop_at_conflict) {
  if (arrivals.empty()) return;
  within_limits(arrivals, [&](std::span<Arrival> some) {
    Client::Keys keys;
    for (const Arrival& arrival : some) keys.push_back(arrival.id);
    const auto values = client_.get_many(keys);
    for (size_t i = 0; i < some.size(); ++i) {
      if (!values[i]) continue;
      some[i].fate = values[i] == some[i].value ? Arrival::Fate::kKnown : Arrival::Fate::kConflict;
    }
  });

  std::vector<const Arrival*> added;
  for (const Arrival& arrival : arrivals) {
    if (arrival.fate == Arrival::Fate::kConflict && stop_at_conflict) break;
    if (arrival.fate == Arrival::Fate::kAdded) added.push_back(&arrival);
  }
  if (added.empty()) return;
  within_limits(std::span(added), [&](std::span<const Arrival*> some) {
    Step(*this, {some.begin(), some.end()}).run();
  });
}

}  // namespace uf::dedup
