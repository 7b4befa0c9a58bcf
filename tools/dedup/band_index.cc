#include "tools/dedup/band_index.h"

#include <algorithm>

#include "libuf/base/bytes.h"
#include "libuf/base/random_id.h"
#include "libuf/base/text.h"

namespace uf::dedup {
namespace {

constexpr const char* kIndexName = "the store's deduplication index";
constexpr std::string_view kSettingsKey = "dedup:settings";
constexpr std::string_view kRunKey = "dedup:run";

std::optional<std::string> read_entry(Client& client, std::string_view key) {
  return client.call({"UF.INDEX.GET", key}).as_array().at(0).as_optional_string();
}

std::string bucket_key(uint64_t band_key) { return ordered_key('d', band_key); }

}  // namespace

void check_settings(Client& client, const Settings& settings) {
  const auto stored = read_entry(client, kSettingsKey);
  if (!stored) return;
  const size_t space = stored->find(' ');
  check_version(parse_unsigned(stored->substr(0, space)).value_or(0), kIndexVersion, kIndexName);
  const std::string flags = stored->substr(space + 1);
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

void IndexClaim::check(Client& client) const {
  if (read_entry(client, kRunKey) != token_) {
    fail("another dedup run has started on this store. Repeat this one once that has ended");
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
  std::vector<std::string_view> members;
  for (size_t i = 0; i < buckets_.size(); ++i) {
    const Reply& reply = replies.front().as_array().at(i);
    if (reply.is_nil()) continue;
    members.clear();
    for (ByteReader reader(reply.as_string(), kIndexName); !reader.done();) {
      members.push_back(reader.text());
      if (members.back().empty() || members.back().size() > kMaxKeyBytes) reader.damaged();
    }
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
