#pragma once

#include <uf/client.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "libuf/sets/key_dictionary.h"
#include "libuf/sets/key_filter.h"
#include "tools/dedup/settings.h"

// What deduplication keeps in the store's index:
//
//   "dedup:settings"              the format's version, a space, and Settings::flags()
//   "dedup:run"                   a random token of the run that started last
//   ordered_key('d', band key)    a bucket: its documents' ids as texts, oldest first
//
// Ordered keys and texts are those of libuf/base/bytes.h.
namespace uf::dedup {

// Covers the layout above and every step from a text to its band keys.
inline constexpr uint64_t kIndexVersion = 1;

// Later documents are compared with a full bucket's but do not enter it. This bounds the work for a
// document, however many copies it has.
inline constexpr size_t kMaxBucketDocuments = 64;

// Throws if the store has an index with other settings or of a newer format.
void check_settings(Client& client, const Settings& settings);

// Takes the ids of erased documents out of all buckets, and returns how many buckets had any. If
// there are some, it takes the index over from a run that is under way.
uint64_t forget_erased_documents(Client& client, DryRun dry_run);

// The right to write the index. Two runs at once would miss each other's documents, and a lock
// would outlive a killed run, so the run that starts last takes over and the other one stops.
class IndexClaim {
 public:
  IndexClaim(Client& client, const Settings& settings);  // Also fixes a new index's settings.
  explicit IndexClaim(Client& client);

  void check(Client& client) const;  // Throws if another run has taken over.
  bool found_it_empty() const { return found_it_empty_; }

 private:
  std::string token_;
  bool found_it_empty_ = false;
};

// Some buckets, read from the store to be worked on. Their ids are interned in a dictionary.
class Buckets {
 public:
  // If there is a filter of all the index's buckets, it reads only those that are in it, and adds
  // the others.
  Buckets(Client& client, std::span<const uint64_t> band_keys, KeyDictionary& ids,
          KeyFilter* stored = nullptr);

  // A bucket goes by the place of its key in `band_keys`, which may have repeats.
  const std::vector<ItemId>& documents(size_t place) const;
  void add(size_t place, ItemId document);  // Unless it is there, or the bucket is full.
  void erase_if(const std::function<bool(ItemId)>& is_gone);

  // Adds the command that stores the changed buckets, if there are any.
  void write(Batch& batch) const;

 private:
  struct Bucket {
    std::string key;
    std::vector<ItemId> documents;
    bool changed = false;
  };

  void read(Client& client, KeyFilter* stored);

  KeyDictionary& ids_;
  std::vector<Bucket> buckets_;
  std::vector<uint32_t> bucket_at_;  // By place.
};

}  // namespace uf::dedup
