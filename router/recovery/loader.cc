#include "router/recovery/loader.h"

#include <algorithm>

#include "libuf/base/distinct.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

std::string_view bytes_of(const Tag& tag) {
  return {reinterpret_cast<const char*>(&tag), sizeof tag};
}

}  // namespace

Progress Loader::poll() {
  constexpr size_t kItemsPerStep = 20'000;
  if (!totals_.poll()) return Progress::kWaiting;
  if (!link_scan_) {
    count_absent();
    link_scan_.emplace(store_.cluster, store_.config.node_ids(),
                       ScanRequest{.contents = kScanAnchors | kScanLinks});
  }
  if (!link_scan_->done()) {
    const auto page = link_scan_->next();
    if (page) read_links(page->node, page->effects);
    return page ? Progress::kBusy : Progress::kWaiting;
  }
  if (!item_scan_) {
    item_scan_.emplace(
        store_.cluster, store_.config.node_ids(),
        ScanRequest{.contents = kScanItems, .range = {store_.entry.counters().clean_below}});
  }
  if (!item_scan_->done()) {
    const auto& found = item_scan_->next(kItemsPerStep);
    store_.cluster.poll();  // So that the nodes read their next pages while this one is entered.
    read_items(found);
    if (!item_scan_->done()) return found.empty() ? Progress::kWaiting : Progress::kBusy;
    check_counts();
    for (const auto& [node, tag] : anchors_) want_head(links_.resolve(tag));
    keep_distinct(wanted_heads_);
    first_wanted_count_ = wanted_heads_.size();
  }
  if (heads_read_ < wanted_heads_.size()) return read_heads();
  restore_placement();
  // A rebuild or a refill leaves links that overlap, and that another replica may lack. A set's tag
  // then depends on which were read, so the next restart has to be told of this one's choice.
  for (const auto& [tag, node] : old_tags_)
    store_.entry.add(
        node, {.kind = Effect::Kind::kLink, .item = {.tag = tag}, .joined = links_.resolve(tag)});
  // The catalog does not know where the old anchors are, or which of them are still needed.
  for (const auto& [node, tag] : anchors_)
    store_.entry.add(node, {Effect::Kind::kUnanchor, {.tag = tag}});
  for (const auto& [set, origins] : clean_origins_) catalog_.review_anchor(set);
  return Progress::kDone;
}

void Loader::count_absent() {
  for (const auto& [node, totals] : totals_.totals())
    catalog_.expect_absent(absent_[node] = totals.clean);
}

void Loader::read_links(NodeId node, std::string_view effects) {
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    want_head(effect.item.tag);
    if (effect.kind == Effect::Kind::kAnchor) {
      anchors_.emplace_back(node, effect.item.tag);
    } else {
      // A tag may have two links, and the second then leads on from where the first ends.
      links_overlap_ |= links_.resolve(effect.item.tag) != effect.item.tag;
      want_head(links_.resolve(effect.item.tag));
      links_.add(effect.item.tag, effect.joined);
    }
  }
}

void Loader::want_head(Tag tag) {
  if (tag <= store_.entry.counters().highest_clean_tag) wanted_heads_.push_back(tag);
}

void Loader::read_items(const std::vector<MergedScan::Found>& found) {
  std::vector<std::string_view> keys;
  std::vector<Tag> tags;
  for (const auto& [node, put] : found) {
    if (put.kind != Effect::Kind::kPut)
      fail("node {} sent something other than items", index(node));
    keys.push_back(put.item.key);
    tags.push_back(links_.resolve(put.item.tag));
    if (links_overlap_ && tags.back() != put.item.tag) old_tags_.emplace(put.item.tag, node);
    ++dirty_counts_[node];
  }
  std::vector<ItemId> items(found.size());
  catalog_.intern_loaded(keys, items);
  std::ranges::transform(tags, keys.begin(), bytes_of);
  std::vector<ItemId> tag_ids(found.size());
  tag_ids_.intern_all(keys, tag_ids);

  for (size_t i = 0; i < found.size(); ++i) {
    const auto& [node, put] = found[i];
    if (catalog_.forest().contains(items[i])) {
      fail(
          "the key {} is on both node {} and node {}, so one of them is damaged; restore a backup, "
          "or start on an empty directory with --rebuild",
          quote(put.item.key), index(node), index(catalog_.info(items[i]).location));
    }
    if (index(tag_ids[i]) == sets_by_tag_id_.size()) want_head(tags[i]);
    catalog_.load(items[i], set_for(tag_ids[i], tags[i]), put.item, node);
  }
  if (catalog_.dirty_count() > 0 && catalog_.bytes() > store_.tuning.most_cache_bytes)
    throw TooManyDirty();
}

// The ids come in order.
SetId Loader::set_for(ItemId tag_id, Tag tag) {
  if (index(tag_id) == sets_by_tag_id_.size()) sets_by_tag_id_.push_back(catalog_.make_set(tag));
  return sets_by_tag_id_[index(tag_id)];
}

// Any node may have clean members of these sets.
Progress Loader::read_heads() {
  constexpr size_t kHeadsAtOnce = 4096;
  const size_t end = std::min(heads_read_ + kHeadsAtOnce, wanted_heads_.size());
  if (!heads_) {
    heads_.emplace(store_, [this, end](LookupBatch& batch) {
      for (const NodeId node : store_.config.node_ids()) {
        for (size_t i = heads_read_; i < end; ++i)
          batch.add(node, {.kind = Lookup::Kind::kHead, .tag = wanted_heads_[i]});
      }
    });
  }
  const LookupBatch* batch = heads_->poll();
  if (batch == nullptr) return Progress::kWaiting;
  batch->visit([&](NodeId node, const Lookup& lookup, std::string_view answer) {
    if (answer.empty()) return;
    const SetHead head = decode_head(answer);
    if (catalog_.find(head.oldest.key) != kNoItem) {
      fail(
          "the key {} is stored twice, so a node is damaged; restore a backup, or start on an "
          "empty directory with --rebuild",
          quote(head.oldest.key));
    }
    const Tag tag = links_.resolve(lookup.tag);
    if (links_overlap_ && tag != lookup.tag) old_tags_.emplace(lookup.tag, node);
    const std::string_view tag_bytes = bytes_of(tag);
    ItemId tag_id{};
    tag_ids_.intern_all({&tag_bytes, 1}, {&tag_id, 1});
    // A link matters only if members still have its tag.
    if (index(tag_id) == sets_by_tag_id_.size() &&
        !std::ranges::binary_search(std::span(wanted_heads_).first(first_wanted_count_), tag))
      want_head(tag);
    const SetId set = set_for(tag_id, tag);
    catalog_.bring_in(set, head, node);
    absent_[node].subtract(head.origins);
    for (const auto& [origin, count] : head.origins) clean_origins_[set][origin] += count;
  });
  heads_read_ = end;
  heads_.reset();
  return Progress::kBusy;
}

void Loader::check_counts() const {
  for (const auto& [node, totals] : totals_.totals()) {
    const auto dirty = dirty_counts_.find(node);
    const uint64_t found =
        items_in(totals.clean.origins) + (dirty == dirty_counts_.end() ? 0 : dirty->second);
    if (found == totals.items) continue;
    fail("node {} at {} is damaged: it should hold {} items, but {} were found; restore a backup",
         index(node), node_list_text({store_.config.find(node)->replicas}), totals.items, found);
  }
}

}  // namespace uf
