#pragma once

#include <uf/client.h>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "libuf/sets/key_dictionary.h"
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

 private:
  std::string token_;
};

// Some buckets, read from the store to be worked on. Their ids are interned in a dictionary.
class Buckets {
 public:
  Buckets(Client& client, std::vector<uint64_t> band_keys, KeyDictionary& ids);

  const std::vector<ItemId>& documents(uint64_t band_key) const;
  void add(uint64_t band_key, ItemId document);  // Unless it is there, or the bucket is full.
  void erase_if(const std::function<bool(ItemId)>& is_gone);

  // Adds the command that stores the changed buckets, if there are any.
  void write(Batch& batch) const;

 private:
  struct Bucket {
    std::vector<ItemId> documents;
    bool changed = false;
  };

  size_t position(uint64_t band_key) const;

  KeyDictionary& ids_;
  std::vector<uint64_t> band_keys_;  // Ascending.
  std::vector<Bucket> buckets_;
};

}  // namespace uf::dedup
