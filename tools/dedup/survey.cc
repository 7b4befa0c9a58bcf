#include "tools/dedup/survey.h"

#include <algorithm>
#include <utility>

#include "tools/dedup/band_index.h"
#include "tools/dedup/hash.h"
#include "tools/dedup/minhash.h"
#include "tools/dedup/shingles.h"

namespace uf::dedup {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 20;

std::vector<Pair> sketch(const std::vector<Document>& documents,
                         const std::vector<Spool::Ticket>& tickets, const Settings& settings) {
  const Banding banding = settings.banding();
  std::vector<Pair> bands;
  for (size_t i = 0; i < documents.size(); ++i) {
    for (const uint64_t key : band_keys(shingles_of(documents[i].text, settings), banding)) {
      bands.push_back({key, tickets[i]});
    }
  }
  return bands;
}

}  // namespace

Survey::Survey(Spool& spool, const Settings& settings, size_t threads, bool is_whole_corpus)
    : spool_(spool), settings_(settings), threads_(threads), is_whole_corpus_(is_whole_corpus) {}

void Survey::add(Document document) {
  constexpr size_t kOverheadBytes = sizeof(Document) + kMaxHashes;
  chunk_bytes_ += kOverheadBytes + document.id.size() + document.text.size() +
                  document.record.size() + document.original.size();
  chunk_.push_back(std::move(document));
  if (chunk_bytes_ >= kChunkBytes) flush();
}

void Survey::flush() {
  std::vector<Spool::Ticket> tickets = spool_.append(chunk_);
  for (size_t i = 0; i < chunk_.size(); ++i) by_id_.add({hash_bytes(chunk_[i].id), tickets[i]});
  const auto launch = threads_ > 1 ? std::launch::async : std::launch::deferred;
  sketching_.push_back(
      std::async(launch, sketch, std::exchange(chunk_, {}), std::move(tickets), settings_));
  chunk_bytes_ = 0;
  if (sketching_.size() > threads_) collect();
}

void Survey::collect() {
  for (const Pair& band : sketching_.front().get()) {
    ++band_count_;
    if (is_whole_corpus_) {
      by_band_.add(band);
    } else {
      band_keys_.add({band.value, band.key});
    }
  }
  sketching_.pop_front();
}

void Survey::finish() {
  flush();
  while (!sketching_.empty()) collect();
  find_repeated_ids();
  keep_shared_bands();
  originals_.sort();
  band_keys_.sort();
}

void Survey::find_repeated_ids() {
  for (by_id_.sort(); !by_id_.empty();) {
    const auto [hash, first] = by_id_.front();
    by_id_.pop();
    std::vector<Spool::Entry> firsts;  // More than one only if different ids have this hash.
    while (const auto ticket = by_id_.pop_if(hash)) {
      if (firsts.empty()) firsts.push_back(spool_.entry(first));
      Spool::Entry entry = spool_.entry(*ticket);
      const auto original = std::ranges::find(firsts, entry.id, &Spool::Entry::id);
      if (original == firsts.end()) {
        firsts.push_back(std::move(entry));
      } else {
        originals_.add({*ticket, original->ticket});
      }
    }
  }
}

// A band that one document has alone makes no candidate, and bands that the same documents share
// make the same ones, so they get one key.
void Survey::keep_shared_bands() {
  std::vector<Spool::Ticket> sharers;
  for (by_band_.sort(); !by_band_.empty();) {
    const uint64_t band_key = by_band_.front().key;
    sharers.clear();
    while (const auto ticket = by_band_.pop_if(band_key)) {
      sharers.push_back(*ticket);
      if (sharers.size() > kMaxBucketDocuments) break;
    }
    if (sharers.size() == 1) continue;
    uint64_t key = band_key;  // Unless all who share it have been seen.
    if (sharers.size() <= kMaxBucketDocuments) {
      key = 0;
      for (const Spool::Ticket ticket : sharers) key = scramble(key + scramble(ticket + 1));
    }
    for (const Spool::Ticket ticket : sharers) band_keys_.add({ticket, key});
    while (const auto ticket = by_band_.pop_if(band_key)) band_keys_.add({*ticket, key});
  }
}

std::optional<Spool::Ticket> Survey::take_original(Spool::Ticket ticket) {
  return originals_.pop_if(ticket);
}

std::vector<uint64_t> Survey::take_band_keys(Spool::Ticket ticket) {
  std::vector<uint64_t> keys;
  while (const auto key = band_keys_.pop_if(ticket)) {
    if (keys.empty() || keys.back() != *key) keys.push_back(*key);
  }
  return keys;
}

}  // namespace uf::dedup
