#include "storenode/store/pending_write.h"

#include <algorithm>

#include "libuf/base/distinct.h"
#include "storenode/store/value_read.h"

namespace uf {

using enum Effect::Kind;

PendingWrite::PendingWrite(Disk& disk, const records::Meta& before, KeptValues& kept_values)
    : disk_(disk),
      kept_values_(kept_values),
      batch_(disk.begin()),
      round_(before.round()),
      clean_below_(before.clean_below),
      sets_(disk, before.round(), before.sets),
      buckets_(disk, *batch_),
      edges_(disk, *batch_),
      items_(before.state.items) {}

void PendingWrite::apply(std::string_view effects, Position position) {
  std::string links;
  std::string departures;
  Effect effect;
  // An item's new tag implies a link that may be on another node, and not durable there yet. A
  // rebuild without it would part the item from the members that still have the old tag.
  Effect implied{.kind = kImpliedLink};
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
        depart(effect, departures);
        break;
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
      case kAddEdges:
        open_page(birth).changed |= edges_.add(*find(birth), effect.edges);
        break;
      case kSetEdges:
        open_page(birth).changed |= edges_.set(*find(birth), effect.edges);
        break;
      case kLink:
        put_effect(links, effect);
        break;
      case kIndexSet:
      case kIndexAdd:
        buckets_.write_index(effect);
        break;
      case kIndexClear:
        buckets_.clear(effect.bucket);
        break;
      case kDirectorySet:
      case kDirectoryErase:
        buckets_.write_directory(effect, round_.number);
        break;
      case kWriteBack:
        write_back(effect.number);
        break;
      case kForgetDirectory:
        forget_directory();
        break;
      case kNewRound:
        begin_round(effect.number);
        break;
      case kAnchor:
        batch_->put(ordered_key(records::kAnchor, effect.item.tag), "");
        break;
      case kUnanchor:
        batch_->erase(ordered_key(records::kAnchor, effect.item.tag));
        break;
      case kSetPart:
      case kImpliedLink:
      case kKeptValue:
        fail("the node was sent an effect that belongs only in scans or its own records");
    }
  }
  keep_temporarily(ordered_key(records::kLinks, position), links);
  keep_temporarily(ordered_key(records::kDepartures, position), departures);
  kept_values_.add(position, departures);
}

void PendingWrite::depart(const Effect& effect, std::string& departures) {
  const bool keeps_value = leaves_value_out(effect);
  if (keeps_value)
    put_effect(departures, {.kind = kKeptValue, .number = find(effect.item.birth)->prefix});
  put_effect(departures, effect);
  drop(effect.item.birth, keeps_value);
}

bool PendingWrite::release_kept_values(Position through) try {
  std::vector<KeptValues::Value> unused = kept_values_.needed_only_through(through);
  std::erase_if(unused, [&](const KeptValues::Value& value) {
    OpenPage& page = open_page(value.birth);
    const auto item = page.find(value.birth);
    return item != page.items.end() && item->size_class != 0 && item->prefix == value.prefix;
  });
  for (const auto& [birth, prefix] : unused) values_.erase(records::value_key(prefix, birth));
  return true;
} catch (const DiskDamage&) {
  return false;
}

void PendingWrite::commit(records::Meta& meta, bool sync) {
  move_values();
  std::string bytes;
  for (const auto& [number, page] : pages_) {
    if (!page.changed) continue;
    const std::string key = ordered_key(records::kPage, number);
    records::encode_page(page.items, round_.number, bytes);
    bytes.empty() ? batch_->erase(key) : batch_->put(key, bytes);
  }
  buckets_.finish();
  edges_.finish();
  values_.finish(*batch_);
  meta.sets = sets_.finish(*batch_);
  meta.round_number = round_.number;
  meta.clean_below = clean_below_;
  meta.state.items = items_;
  batch_->put(std::string(1, records::kMeta), records::encode_meta(meta));
  batch_->commit(sync);
}

PendingWrite::OpenPage& PendingWrite::open_page(Birth birth) {
  const uint64_t number = birth / records::kBirthsPerPage;
  if (latest_page_ == nullptr || latest_page_->first != number) {
    auto at = pages_.find(number);
    if (at == pages_.end()) {
      const std::string key = ordered_key(records::kPage, number);
      at = pages_.try_emplace(number, number, disk_.get(key).value_or(""), round_).first;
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
  if (!effect.edges.empty()) edges_.set(*at, effect.edges);
  if (is_clean(item)) sets_.add(item);
  ++items_;
}

void PendingWrite::update(records::StoredItem& item, const Effect& effect) {
  // A new size class announces a new value, so the old one is not worth moving.
  const bool moves_value = effect.kind == kUpdate && effect.item.size_class == item.size_class &&
                           is_kept_with_its_set(item.size_class) && effect.item.tag != item.prefix;
  if (item.size_class == 0) item.prefix = prefix_for(effect.item.tag, effect.item.size_class);
  if (is_clean(item) && (item.tag != effect.item.tag || item.origin != effect.item.origin)) {
    sets_.remove(item);
    sets_.add(effect.item);
  }
  item.tag = effect.item.tag;
  item.origin = effect.item.origin;
  item.size_class = effect.item.size_class;
  item.forbidden = effect.item.forbidden;
  if (moves_value) values_to_move_.push_back(item.birth);
}

// Brings values under their items' new tags. They are read together, which is twice as fast. One
// that is lost or damaged stays under its old prefix, for reads and verify to report.
void PendingWrite::move_values() {
  keep_distinct(values_to_move_);
  Step read;
  for (const Birth birth : values_to_move_) {
    OpenPage& page = open_page(birth);
    const auto item = page.find(birth);
    if (item == page.items.end() || item->prefix == prefix_for(item->tag, item->size_class))
      continue;
    if (const auto written = values_written_.find(birth); written != values_written_.end()) {
      write_value(*item, written->second);
    } else {
      read.items.push_back({birth, item->prefix});
    }
  }
  if (read.items.empty()) return;
  size_t any_bytes = SIZE_MAX;
  Answer answer = read_values(disk_, read, /*kept=*/{}, any_bytes);  // These are no guesses.
  values_read_ = std::move(answer.undamaged ? *answer.undamaged : answer.values);
  for (size_t i = 0; i < values_read_.size(); ++i) {
    if (const auto& value = values_read_[i]) write_value(*find(read.items[i].birth), *value);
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
    values_.erase(item.value_key());
    item.prefix = prefix;
  }
  values_.put(item.value_key(), value);
  values_written_[item.birth] = value;
}

void PendingWrite::drop(Birth birth, bool keeps_value) {
  records::Page& page = page_to_change(birth);
  const auto at = find(birth);
  if (at->size_class != 0 && !keeps_value) values_.erase(at->value_key());
  if (at->has_long_edges) edges_.set(*at, {});
  if (is_clean(*at)) sets_.remove(*at);
  dropped_bytes_ += at->key.size() + most_bytes_in(at->size_class) + 8;
  ++dropped_items_;
  --items_;
  page.erase(at);
}

void PendingWrite::write_back(Birth below) {
  if (below <= clean_below_) return;
  const auto add_newly_clean = [&](const records::Page& page) {
    for (const ItemRecord& item : page) {
      if (!is_clean(item) && item.birth < below) sets_.add(item);
    }
  };
  const uint64_t first = clean_below_ / records::kBirthsPerPage;
  const uint64_t end = (below - 1) / records::kBirthsPerPage + 1;
  disk_.scan(ordered_key(records::kPage, first), ordered_key(records::kPage, end),
             [&](std::string_view key, std::string_view bytes) {
               if (const uint64_t number = number_in_key(key); !pages_.contains(number))
                 add_newly_clean(records::decode_page(number, bytes, round_));
               return true;
             });
  for (auto page = pages_.lower_bound(first); page != pages_.end() && page->first < end; ++page)
    add_newly_clean(page->second.items);
  clean_below_ = below;
}

void PendingWrite::forget_directory() {
  // A node that has never heard of a write-back has nothing to erase.
  if (std::exchange(clean_below_, 0) == 0) return;
  buckets_.forget_directory();
  sets_.forget();
  for (const char prefix : {records::kAnchor, records::kDirectory, records::kSet})
    batch_->erase_range(std::string(1, prefix), std::string(1, static_cast<char>(prefix + 1)));
}

void PendingWrite::begin_round(uint64_t number) {
  if (std::exchange(round_.number, number) == number) return;
  for (auto& [page_number, page] : pages_) {
    for (ItemRecord& item : page.items) item.origin = round_.node;
  }
  sets_.begin_round(number);
}

void PendingWrite::keep_temporarily(std::string key, std::string_view effects) {
  if (effects.empty()) return;
  batch_->put(key, effects);
  temporary_keys_.push_back(std::move(key));
}

}  // namespace uf
