#include "storenode/store/pending_write.h"

#include <algorithm>

namespace uf {

using enum Effect::Kind;

void PendingWrite::apply(std::string_view effects, Position position) {
  std::string links;
  std::string departures;
  Effect effect;
  // An item's new tag implies a link that may be on another node, and not durable there yet. A
  // rebuild without it would part the item from the members that still have the old tag.
  Effect implied{.kind = kLink};
  const auto note_new_tag = [&](const ItemRecord& stored) {
    if (stored.tag == effect.item.tag) return;
    if (stored.tag == implied.item.tag && effect.item.tag == implied.joined) return;
    implied.item.tag = stored.tag;
    implied.joined = effect.item.tag;
    put_effect(departures, implied);
  };
  for (EffectReader reader(effects); reader.next(effect);) {
    const Birth birth = effect.item.birth;
    switch (effect.kind) {
      case kPut:
        put(effect);
        break;
      case kDepart:
        note_new_tag(*find(birth));
        put_effect(departures, effect);
        [[fallthrough]];
      case kErase:
        drop(birth);
        break;
      case kUpdate:
      case kSplitOff: {
        open_page(birth).changed = true;
        records::StoredItem& item = *find(birth);
        if (effect.kind == kUpdate) note_new_tag(item);
        update(item, effect);
        break;
      }
      case kSetValue:
        set_value(effect);
        break;
      case kLink:
        put_effect(links, effect);
        break;
      case kIndexSet:
      case kIndexAdd:
        write_index(effect);
        break;
      case kIndexClear:
        clear_bucket(effect.bucket);
        break;
    }
  }
  keep_temporarily(ordered_key(records::kLinks, position), links);
  keep_temporarily(ordered_key(records::kDepartures, position), departures);
}

void PendingWrite::commit(bool sync) {
  std::string bytes;
  for (const auto& [number, page] : pages_) {
    if (!page.changed) continue;
    const std::string key = ordered_key(records::kPage, number);
    records::encode_page(page.items, bytes);
    bytes.empty() ? batch_->erase(key) : batch_->put(key, bytes);
  }
  batch_->commit(sync);
}

PendingWrite::OpenPage& PendingWrite::open_page(Birth birth) {
  const uint64_t number = birth / records::kBirthsPerPage;
  if (latest_page_ == nullptr || latest_page_->first != number) {
    auto at = pages_.find(number);
    if (at == pages_.end()) {
      const std::string key = ordered_key(records::kPage, number);
      at = pages_.try_emplace(number, number, disk_.get(key).value_or("")).first;
    }
    latest_page_ = &*at;
  }
  return latest_page_->second;
}

records::Page& PendingWrite::page_to_change(Birth birth) {
  OpenPage& page = open_page(birth);
  page.changed = true;
  return page.items;
}

records::Page::iterator PendingWrite::find(Birth birth) {
  OpenPage& page = open_page(birth);
  const auto at = page.find(birth);
  if (at == page.items.end()) fail("the node lacks the item born at {}", birth);
  return at;
}

void PendingWrite::put(const Effect& effect) {
  const ItemRecord& item = effect.item;
  records::Page& page = page_to_change(item.birth);
  auto at = page.end();
  if (!page.empty() && page.back().birth >= item.birth) {
    at = std::ranges::lower_bound(page, item.birth, {}, &ItemRecord::birth);
    if (at->birth == item.birth) fail("the node already has the item born at {}", item.birth);
  }
  at = page.insert(at, {item, prefix_for(item.tag, item.size_class)});
  if (item.size_class != 0) write_value(*at, effect.value);
  ++items_;
}

void PendingWrite::update(records::StoredItem& item, const Effect& effect) {
  // A new size class announces a new value, so the old one is not worth moving.
  const bool moves_value = effect.kind == kUpdate && effect.item.size_class == item.size_class &&
                           is_kept_with_its_set(item.size_class) && effect.item.tag != item.prefix;
  if (item.size_class == 0) item.prefix = prefix_for(effect.item.tag, effect.item.size_class);
  item.tag = effect.item.tag;
  item.origin = effect.item.origin;
  item.size_class = effect.item.size_class;
  if (!moves_value) return;
  if (const auto written = values_written_.find(item.birth); written != values_written_.end()) {
    write_value(item, written->second);
  } else if (auto stored = value_if_readable(item)) {
    write_value(item, values_read_.emplace_back(std::move(*stored)));
  }
}

// One that is lost or damaged stays under its old prefix, for reads and verify to report.
std::optional<std::string> PendingWrite::value_if_readable(const records::StoredItem& item) {
  try {
    return disk_.get(item.value_key());
  } catch (const DiskDamage&) {
    return {};
  }
}

void PendingWrite::set_value(const Effect& effect) {
  const Birth birth = effect.item.birth;
  OpenPage& page = open_page(birth);
  records::StoredItem& item = *find(birth);
  if (item.size_class == 0) fail("the item born at {} has no place for a value", birth);
  const Tag prefix_before = item.prefix;
  write_value(item, effect.value);
  page.changed |= item.prefix != prefix_before;
}

// A value is always written under the prefix where it belongs.
void PendingWrite::write_value(records::StoredItem& item, std::string_view value) {
  if (const Tag prefix = prefix_for(item.tag, item.size_class); prefix != item.prefix) {
    batch_->erase(item.value_key());
    item.prefix = prefix;
  }
  batch_->put(item.value_key(), value);
  values_written_[item.birth] = value;
}

void PendingWrite::drop(Birth birth) {
  records::Page& page = page_to_change(birth);
  const auto at = find(birth);
  if (at->size_class != 0) batch_->erase(at->value_key());
  dropped_bytes_ += at->key.size() + most_bytes_in(at->size_class) + 8;
  ++dropped_items_;
  --items_;
  page.erase(at);
}

void PendingWrite::write_index(const Effect& effect) {
  const std::string key = records::index_key(effect.item.key);
  const bool is_first_write = index_keys_written_.insert(effect.item.key).second;
  if (effect.kind == kIndexAdd) {
    if (!is_first_write) return;
    if (!buckets_cleared_[index_bucket_of(effect.item.key)] && disk_.get(key)) return;
  }
  batch_->put(key, effect.value);
}

// RocksDB's reads slow down with every erased range, so an empty bucket is left alone.
void PendingWrite::clear_bucket(uint16_t bucket) {
  const std::string from = records::index_prefix(bucket);
  const std::string until = records::index_prefix(bucket + 1);
  bool in_use = std::erase_if(index_keys_written_,
                              [&](auto key) { return index_bucket_of(key) == bucket; }) > 0;
  try {
    disk_.scan(from, until, [&](auto, auto) { return !(in_use = true); });
  } catch (const DiskDamage&) {
    in_use = true;
  }
  if (!in_use) return;
  batch_->erase_range(from, until);
  buckets_cleared_.set(bucket);
}

void PendingWrite::keep_temporarily(std::string key, std::string_view effects) {
  if (effects.empty()) return;
  batch_->put(key, effects);
  temporary_keys_.push_back(std::move(key));
}

}  // namespace uf
