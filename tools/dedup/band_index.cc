#include "tools/dedup/band_index.h"

#include <algorithm>
#include <bit>

#include "libuf/base/bytes.h"
#include "libuf/base/random_id.h"
#include "libuf/base/text.h"
#include "libuf/client/snapshot.h"
#include "libuf/wire/effects.h"

namespace uf::dedup {
namespace {

constexpr const char* kIndexName = "the store's deduplication index";
constexpr std::string_view kSettingsKey = "dedup:settings";
constexpr std::string_view kRunKey = "dedup:run";

std::optional<std::string> read_entry(Client& client, std::string_view key) {
  return client.call({"UF.INDEX.GET", key}).as_array().at(0).as_optional_string();
}

// Those of the index, if the store has one.
std::optional<std::string> stored_flags(Client& client) {
  const auto stored = read_entry(client, kSettingsKey);
  if (!stored) return {};
  const size_t space = stored->find(' ');
  check_version(parse_unsigned(stored->substr(0, space)).value_or(0), kIndexVersion, kIndexName);
  return stored->substr(space + 1);
}

std::string bucket_key(uint64_t band_key) { return ordered_key('d', band_key); }

std::vector<std::string_view> ids_in(std::string_view bucket) {
  std::vector<std::string_view> ids;
  for (ByteReader reader(bucket, kIndexName); !reader.done();) {
    ids.push_back(reader.text());
    if (ids.back().empty() || ids.back().size() > kMaxKeyBytes) reader.damaged();
  }
  return ids;
}

// For each of the dictionary's ids, whether the store has no such key.
std::vector<bool> find_erased(Client& client, const KeyDictionary& ids) {
  constexpr size_t kKeysAtOnce = 1000;
  std::vector<bool> erased;
  while (erased.size() < ids.id_limit()) {
    Client::Keys keys;
    for (uint32_t id = erased.size(); id < ids.id_limit() && keys.size() < kKeysAtOnce; ++id)
      keys.emplace_back(ids.key(ItemId{id}));
    for (const auto& name : client.find_many(keys)) erased.push_back(!name);
  }
  return erased;
}

// Of the buckets in a page of the index.
std::vector<uint64_t> buckets_with_erased_documents(Client& client, std::string_view page) {
  KeyDictionary ids;
  std::vector<std::pair<uint64_t, std::vector<ItemId>>> buckets;
  Effect record;
  for (EffectReader reader(page); reader.next(record);) {
    const std::string_view key = record.item.key;
    if (key.size() != bucket_key(0).size() || key[0] != bucket_key(0)[0] || key == kRunKey)
      continue;
    const std::vector<std::string_view> members = ids_in(record.value);
    ids.intern_all(members, buckets.emplace_back(number_in_key(key), members.size()).second);
  }
  const std::vector<bool> erased = find_erased(client, ids);
  std::vector<uint64_t> band_keys;
  for (const auto& [band_key, documents] : buckets) {
    if (std::ranges::any_of(documents, [&](ItemId document) { return erased[index(document)]; }))
      band_keys.push_back(band_key);
  }
  return band_keys;
}

void rewrite_without_erased(Client& client, std::span<const uint64_t> band_keys,
                            const IndexClaim& claim) {
  KeyDictionary ids;
  Buckets buckets(client, band_keys, ids);
  const std::vector<bool> erased = find_erased(client, ids);
  buckets.erase_if([&](ItemId document) { return erased[index(document)]; });
  Batch batch;
  buckets.write(batch);
  claim.check(client);
  if (!batch.empty()) client.run(batch).at(0).check();
}

}  // namespace

uint64_t forget_erased_documents(Client& client, DryRun dry_run) {
  if (!stored_flags(client)) return 0;
  const Reply snapshot = client.call({"UF.SNAPSHOT", "OPEN", "FORMAT", "2"});
  std::optional<IndexClaim> claim;
  uint64_t count = 0;
  read_snapshot(client, snapshot, SnapshotPart::kIndex, [&](unsigned, std::string_view page) {
    const std::vector<uint64_t> band_keys = buckets_with_erased_documents(client, page);
    count += band_keys.size();
    if (band_keys.empty() || dry_run == DryRun::kYes) return;
    if (!claim) claim.emplace(client);
    rewrite_without_erased(client, band_keys, *claim);
  });
  return count;
}

void check_settings(Client& client, const Settings& settings) {
  const std::string flags = stored_flags(client).value_or(settings.flags());
  if (flags != settings.flags()) {
    fail(
        "this store's documents were matched with other MinHash settings: {}\n"
        "This run asks for {}. Use the store's settings, or another store",
        flags, settings.flags());
  }
}

IndexClaim::IndexClaim(Client& client, const Settings& settings)
    : token_(std::to_string(random_id())) {
  client.call({"UF.INDEX.ADD", kSettingsKey, fmt::format("{} {}", kIndexVersion, settings.flags()),
               kRunKey, token_});
  check_settings(client, settings);
  found_it_empty_ = read_entry(client, kRunKey) == token_;
  if (!found_it_empty_) client.call({"UF.INDEX.SET", kRunKey, token_});
}

IndexClaim::IndexClaim(Client& client) : token_(std::to_string(random_id())) {
  client.call({"UF.INDEX.SET", kRunKey, token_});
}

void IndexClaim::check(Client& client) const {
  if (read_entry(client, kRunKey) != token_) {
    fail(
        "another dedup run or a purge has started on this store. Repeat this one once that has "
        "ended");
  }
}

Buckets::Buckets(Client& client, std::span<const uint64_t> band_keys, KeyDictionary& ids,
                 KeyFilter* stored)
    : ids_(ids) {
  // Band keys are hashes already, so their low bits find the repeats: a table of places, plus 1.
  std::vector<uint32_t> first_places(std::bit_ceil(2 * band_keys.size()));
  const size_t mask = first_places.size() - 1;
  buckets_.reserve(band_keys.size());
  for (const uint64_t band_key : band_keys) {
    size_t slot = band_key & mask;
    while (first_places[slot] != 0 && band_keys[first_places[slot] - 1] != band_key)
      slot = (slot + 1) & mask;
    if (first_places[slot] == 0) {
      bucket_at_.push_back(buckets_.size());
      buckets_.push_back({bucket_key(band_key)});
      first_places[slot] = bucket_at_.size();
    } else {
      bucket_at_.push_back(bucket_at_[first_places[slot] - 1]);
    }
  }
  read(client, stored);
}

void Buckets::read(Client& client, KeyFilter* stored) {
  constexpr size_t kPrefetchKeys = 16;
  Batch batch;
  batch.add("UF.INDEX.GET");
  std::vector<Bucket*> asked;
  for (size_t i = 0; i < buckets_.size(); ++i) {
    if (stored != nullptr && i + kPrefetchKeys < buckets_.size())
      stored->prefetch(buckets_[i + kPrefetchKeys].key);
    if (stored != nullptr && !stored->may_have(buckets_[i].key)) {
      stored->add(buckets_[i].key);
    } else {
      batch.arg(asked.emplace_back(&buckets_[i])->key);
    }
  }
  if (asked.empty()) return;
  const std::vector<Reply> replies = client.run(batch);
  for (size_t i = 0; i < asked.size(); ++i) {
    const Reply& reply = replies.front().as_array().at(i);
    if (reply.is_nil()) continue;
    const std::vector<std::string_view> members = ids_in(reply.as_string());
    asked[i]->documents.resize(members.size());
    ids_.intern_all(members, asked[i]->documents);
  }
}

const std::vector<ItemId>& Buckets::documents(size_t place) const {
  return buckets_[bucket_at_[place]].documents;
}

void Buckets::add(size_t place, ItemId document) {
  Bucket& bucket = buckets_[bucket_at_[place]];
  if (bucket.documents.size() >= kMaxBucketDocuments) return;
  if (std::ranges::find(bucket.documents, document) != bucket.documents.end()) return;
  bucket.documents.push_back(document);
  bucket.changed = true;
}

void Buckets::erase_if(const std::function<bool(ItemId)>& is_gone) {
  for (Bucket& bucket : buckets_) {
    if (std::erase_if(bucket.documents, std::cref(is_gone)) > 0) bucket.changed = true;
  }
}

void Buckets::write(Batch& batch) const {
  if (std::ranges::none_of(buckets_, &Bucket::changed)) return;
  batch.add("UF.INDEX.SET");
  std::string value;
  for (const Bucket& bucket : buckets_) {
    if (!bucket.changed) continue;
    value.clear();
    for (const ItemId document : bucket.documents) put_text(value, ids_.key(document));
    batch.arg(bucket.key).arg(value);
  }
}

}  // namespace uf::dedup
