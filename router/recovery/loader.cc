#include "router/recovery/loader.h"

#include "libuf/base/text.h"

namespace uf {
namespace {

std::string_view bytes_of(const Tag& tag) {
  return {reinterpret_cast<const char*>(&tag), sizeof tag};
}

}  // namespace

Loader::Loader(Store& store, Positions rebuilt_from)
    : store_(store),
      catalog_(store.catalog),
      rebuilt_from_(std::move(rebuilt_from)),
      link_scan_(store.cluster, store.config.node_ids(), 0,
                 kScanLinks | (rebuilt_from_.empty() ? 0 : kScanDepartures)) {}

Progress Loader::poll() {
  const auto page = item_scan_ ? item_scan_->next() : link_scan_.next();
  if (!page) return Progress::kWaiting;
  if (!item_scan_) {
    read_links(page->effects);
    if (link_scan_.done())
      item_scan_.emplace(store_.cluster, store_.config.node_ids(), 0, kScanItems);
    return Progress::kBusy;
  }
  store_.cluster.poll();  // So that the node reads its next page while this one is entered.
  read_items(page->node, page->effects);
  if (!item_scan_->done()) return Progress::kBusy;
  check_counts();
  finish_interrupted_moves();
  restore_oldest_tags();
  return Progress::kDone;
}

void Loader::read_links(std::string_view effects) {
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    if (effect.kind == Effect::Kind::kLink) {
      links_.add(effect.item.tag, effect.joined);
    } else if (const auto to = rebuilt_from_.find(effect.to);
               to != rebuilt_from_.end() && to->second < effect.position) {
      put_effect(departures_, effect);
    }
  }
}

void Loader::read_items(NodeId node, std::string_view effects) {
  std::vector<ItemRecord> records;
  std::vector<std::string_view> keys;
  std::vector<Tag> tags;
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    if (effect.kind != Effect::Kind::kPut)
      fail("node {} sent something other than items", index(node));
    records.push_back(effect.item);
    keys.push_back(effect.item.key);
    tags.push_back(links_.resolve(effect.item.tag));
  }
  items_scanned_[node] += records.size();
  std::vector<ItemId> items(records.size());
  catalog_.intern_loaded(keys, items);
  std::ranges::transform(tags, keys.begin(), bytes_of);
  std::vector<ItemId> tag_ids(records.size());
  tag_ids_.intern_all(keys, tag_ids);
  for (size_t i = 0; i < records.size(); ++i) {
    if (catalog_.forest().contains(items[i])) {
      if (rebuilt_from_.empty()) {
        fail(
            "the key {} is on both node {} and node {}, so one of them is damaged; restore a "
            "backup, "
            "or start on an empty directory with --rebuild",
            quote(records[i].key), index(node), index(catalog_.info(items[i]).location));
      }
      if (!displaces(records[i], rebuilt_from_[node], items[i])) {
        store_.entry.add(node, {Effect::Kind::kErase, records[i]});
        continue;
      }
    }
    enter(items[i], tag_ids[i], tags[i], records[i], node);
  }
}

void Loader::enter(ItemId item, ItemId tag_id, Tag tag, const ItemRecord& record, NodeId node) {
  const Forest& forest = catalog_.forest();
  sets_by_tag_id_.resize(tag_ids_.id_limit(), kNoSet);
  SetId& set = sets_by_tag_id_[index(tag_id)];
  // In a rebuild, a set may have lost its only item so far to a newer copy.
  if (set == kNoSet || !forest.is_set(set) || forest.tag(set) != tag) set = catalog_.make_set(tag);
  catalog_.load(item, set, record, node);
  // Some links of a rebuild are kept only until its first entry is durable, so the new tag cannot
  // wait for the mover. The value can, which keeps that entry's work small.
  if (tag != record.tag && !rebuilt_from_.empty()) catalog_.retag(item);
}

// Of two copies of a key the later birth wins, and of one birth the copy that is as of later. If
// the rival loses, it is taken out of its set and off its node, and leaves its id to the winner.
bool Loader::displaces(const ItemRecord& record, Position as_of, ItemId rival) {
  const NodeId location = catalog_.info(rival).location;
  if (std::pair(record.birth, as_of) <
      std::pair(catalog_.forest().birth(rival), rebuilt_from_[location])) {
    note_old_copy(record.birth, {rival, as_of, links_.resolve(record.tag)});
    return false;
  }
  const ItemRecord loser = catalog_.record(rival);
  note_old_copy(loser.birth, {rival, rebuilt_from_[location], loser.tag});
  catalog_.log(Effect::Kind::kErase, rival);
  catalog_.unload(rival);
  return true;
}

void Loader::note_old_copy(Birth birth, OldCopy copy) {
  OldCopy& oldest = oldest_copies_.try_emplace(birth, copy).first->second;
  if (copy.as_of < oldest.as_of) oldest = copy;
}

void Loader::enter_in_set(ItemId item, Tag tag, ItemRecord record, NodeId node) {
  const std::string_view tag_bytes = bytes_of(tag);
  ItemId tag_id{};
  tag_ids_.intern_all({&tag_bytes, 1}, {&tag_id, 1});
  record.tag = tag;
  enter(item, tag_id, tag, record, node);
}

// A newer copy may have a tag whose link went to a node that lags, and so is lost. Only the oldest
// copy's tag is sure to lead to the members that stayed behind.
void Loader::restore_oldest_tags() {
  for (const auto& [birth, oldest] : oldest_copies_) {
    const ItemRecord record = catalog_.record(oldest.item);
    if (record.birth != birth || record.tag == oldest.tag) continue;
    const NodeId location = catalog_.info(oldest.item).location;
    catalog_.unload(oldest.item);
    enter_in_set(oldest.item, oldest.tag, record, location);
    catalog_.retag(oldest.item);
  }
}

// An item may have left its source without reaching its destination. The source still has it among
// its departures.
void Loader::finish_interrupted_moves() {
  std::vector<Effect> departures;
  Effect effect;
  for (EffectReader reader(departures_); reader.next(effect);) departures.push_back(effect);
  std::ranges::sort(departures, std::greater(),
                    [](const Effect& one) { return std::pair(one.item.birth, one.position); });
  std::unordered_set<std::string_view> seen;
  for (const Effect& departure : departures) {
    const ItemRecord& record = departure.item;
    ItemId item{};
    catalog_.intern_loaded({&record.key, 1}, {&item, 1});
    if (!seen.insert(record.key).second) {
      note_old_copy(record.birth, {item, departure.position, links_.resolve(record.tag)});
      continue;
    }
    if (catalog_.forest().contains(item) && !displaces(record, departure.position, item)) continue;
    enter_in_set(item, links_.resolve(record.tag), record, departure.to);
    catalog_.log(Effect::Kind::kPut, item, departure.value);
  }
}

void Loader::check_counts() const {
  for (const auto& [node, scanned] : items_scanned_) {
    const Replica* replica = store_.cluster.nodes().at(node).furthest();
    if (replica != nullptr && replica->reported().applied >= store_.commits.progress().committed &&
        replica->reported().items != scanned) {
      fail("node {} at {} is damaged: it should hold {} items, but {} were found; restore a backup",
           index(node), replica->address(), replica->reported().items, scanned);
    }
  }
}

}  // namespace uf
