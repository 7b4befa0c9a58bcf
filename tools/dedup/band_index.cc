#include "tools/dedup/band_index.h"

#include <algorithm>

#include "libuf/base/bytes.h"
#include "libuf/base/random_id.h"
#include "libuf/base/text.h"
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

void rewrite_without_erased(Client& client, std::vector<uint64_t> band_keys,
                            const IndexClaim& claim) {
  KeyDictionary ids;
  Buckets buckets(client, std::move(band_keys), ids);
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
  const std::vector<Reply> snapshot =
      client.call({"UF.SNAPSHOT", "OPEN", "FORMAT", "2"}).as_array();
  const std::string id = std::to_string(snapshot.at(0).as_integer());
  std::optional<IndexClaim> claim;
  uint64_t count = 0;
  for (const Reply& node : snapshot.at(2).as_array()) {
    std::string cursor;
    do {
      const Reply page = client.call(
          {"UF.SNAPSHOT", "READ", id, std::to_string(node.as_integer()), cursor, "INDEX"});
      cursor = page.as_array().at(0).as_string();
      std::vector<uint64_t> band_keys =
          buckets_with_erased_documents(client, page.elements.at(1).as_string());
      count += band_keys.size();
      if (band_keys.empty() || dry_run == DryRun::kYes) continue;
      if (!claim) claim.emplace(client);
      rewrite_without_erased(client, std::move(band_keys), *claim);
    } while (!cursor.empty());
  }
  client.call({"UF.SNAPSHOT", "CLOSE", id});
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
  client.call(
      {"UF.INDEX.ADD", kSettingsKey, fmt::format("{} {}", kIndexVersion, settings.flags())});
  check_settings(client, settings);
  client.call({"UF.INDEX.SET", kRunKey, token_});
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

Buckets::Buckets(Client& client, std::vector<uint64_t> band_keys, KeyDictionary& ids)
    : ids_(ids), band_keys_(std::move(band_keys)) {
  if (band_keys_.empty()) return;
  std::sort(band_keys_.begin(), band_keys_.end());
  band_keys_.erase(std::unique(band_keys_.begin(), band_keys_.end()), band_keys_.end());
  Batch batch;
  batch.add("UF.INDEX.GET");
  for (const uint64_t band_key : band_keys_) batch.arg(bucket_key(band_key));
  const std::vector<Reply> replies = client.run(batch);

  buckets_.resize(band_keys_.size());
  for (size_t i = 0; i < buckets_.size(); ++i) {
    const Reply& reply = replies.front().as_array().at(i);
    if (reply.is_nil()) continue;
    const std::vector<std::string_view> members = ids_in(reply.as_string());
    buckets_[i].documents.resize(members.size());
    ids_.intern_all(members, buckets_[i].documents);
  }
}

size_t Buckets::position(uint64_t band_key) const {
  return std::lower_bound(band_keys_.begin(), band_keys_.end(), band_key) - band_keys_.begin();
}

const std::vector<ItemId>& Buckets::documents(uint64_t band_key) const {
  return buckets_[position(band_key)].documents;
}

void Buckets::add(uint64_t band_key, ItemId document) {
  Bucket& bucket = buckets_[position(band_key)];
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
  for (size_t i = 0; i < buckets_.size(); ++i) {
    if (!buckets_[i].changed) continue;
    value.clear();
    for (const ItemId document : buckets_[i].documents) put_text(value, ids_.key(document));
    batch.arg(bucket_key(band_keys_[i])).arg(value);
  }
}

}  // namespace uf::dedup
