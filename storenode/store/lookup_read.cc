#include "storenode/store/lookup_read.h"

#include <algorithm>

#include "libuf/wire/edges.h"
#include "storenode/store/set_records.h"

namespace uf {
namespace {

using enum Lookup::Kind;

// Collects an ItemList up to a lookup's limits.
class ListBuilder {
 public:
  explicit ListBuilder(const Lookup& lookup) : lookup_(lookup) {}

  // Whether the item born then still belongs in the list. If not, the list is complete.
  bool takes(Birth birth) {
    if (count_ < lookup_.count && puts_.size() < lookup_.bytes &&
        (lookup_.kind != kItems || birth < lookup_.until)) {
      return true;
    }
    next_ = birth;
    return false;
  }
  void add(const ItemRecord& item) {
    put_effect(puts_, {Effect::Kind::kPut, item});
    ++count_;
  }
  std::string finish() const { return encode(ItemList{next_, puts_}); }

 private:
  const Lookup& lookup_;
  std::string puts_;
  uint64_t count_ = 0;
  Birth next_ = 0;
};

class LookupRead {
 public:
  LookupRead(DiskView& disk, const records::Meta& meta) : disk_(disk), meta_(meta) {}

  Answer run(const std::vector<Lookup>& lookups, size_t& bytes_left) {
    fetch_records(lookups);
    Values values(lookups.size());
    std::string damage;
    for (size_t i = 0; i < lookups.size(); ++i) {
      try {
        std::string bytes = answer(lookups[i], i);
        if (bytes.size() > bytes_left)
          return {Error(ErrorKind::kLimit, "the keys exceed 64 MiB; ask for fewer at once").what()};
        bytes_left -= bytes.size();
        values[i] = std::move(bytes);
      } catch (const DiskDamage& met) {
        damage = met.what();
      }
    }
    if (damage.empty()) return {.values = std::move(values)};
    return {.error = damage, .undamaged = std::move(values)};
  }

 private:
  // The record that a lookup starts from, or nothing.
  static std::string key_for(const Lookup& lookup) {
    if (lookup.kind == kEntry) return records::bucket_key(records::kDirectory, lookup.key);
    return lookup.kind == kHead || lookup.kind == kMembers ? records::head_key(lookup.tag) : "";
  }

  // One batch of sorted keys costs much less than a read for each.
  void fetch_records(const std::vector<Lookup>& lookups) {
    std::vector<std::pair<std::string, size_t>> wanted;
    wanted.reserve(lookups.size());
    for (size_t i = 0; i < lookups.size(); ++i) {
      if (std::string key = key_for(lookups[i]); !key.empty())
        wanted.emplace_back(std::move(key), i);
    }
    std::ranges::sort(wanted);
    std::vector<std::string> distinct;
    places_.resize(lookups.size());
    for (auto& [key, lookup] : wanted) {
      if (distinct.empty() || distinct.back() != key) distinct.push_back(std::move(key));
      places_[lookup] = distinct.size() - 1;
    }
    try {
      fetched_ = disk_.get_all(distinct);
    } catch (const DiskDamage&) {
      fetched_.clear();  // Each is read by itself, so that only the damaged ones fail.
    }
  }

  std::string answer(const Lookup& lookup, size_t number) {
    if (lookup.kind == kItems) return list_items(lookup);
    if (lookup.kind == kEdges) return list_edges(lookup);
    if (lookup.kind == kTotals)
      return encode(NodeTotals{meta_.state.items, meta_.clean_below, meta_.sets});
    const std::optional<std::string> stored =
        fetched_.empty() ? disk_.get(key_for(lookup)) : fetched_[places_[number]];
    if (!stored) return lookup.kind == kMembers ? encode(ItemList{}) : "";
    if (lookup.kind == kEntry) {
      std::string effect;
      put_effect(effect, records::decode_entry(lookup.key, *stored, meta_.round_number));
      return effect;
    }
    const records::Head head = records::decode_head(*stored, meta_.round());
    if (lookup.kind == kMembers) return list_members(lookup, head);
    return encode(SetHead{head.origins, member(head.first_block.front())});
  }

  std::string list_members(const Lookup& lookup, const records::Head& head) {
    ListBuilder list(lookup);
    const auto add_block = [&](const records::Block& block) {
      for (auto at = std::ranges::lower_bound(block, lookup.from); at != block.end(); ++at) {
        if (!list.takes(*at)) return false;
        list.add(member(*at));
      }
      return true;
    };
    if (add_block(head.first_block) && head.first_block.size() < items_in(head.origins)) {
      const uint64_t first =
          std::max(head.first_block_number(), lookup.from / records::kBirthsPerBlock);
      records::scan_blocks(disk_, lookup.tag, first, [&](uint64_t number, std::string_view bytes) {
        return add_block(records::decode_block(number, bytes));
      });
    }
    return list.finish();
  }

  std::string list_items(const Lookup& lookup) {
    ListBuilder list(lookup);
    disk_.scan(
        ordered_key(records::kPage, lookup.from / records::kBirthsPerPage),
        std::string(1, records::kPage + 1), [&](auto key, auto bytes) {
          for (const auto& item : records::decode_page(number_in_key(key), bytes, meta_.round())) {
            if (item.birth < lookup.from) continue;
            if (!list.takes(item.birth)) return false;
            list.add(item);
          }
          return true;
        });
    return list.finish();
  }

  std::string list_edges(const Lookup& lookup) {
    std::string lists;
    try {
      for (const Birth birth : decode_births(lookup.key)) {
        put_text(lists, member(birth).read_edges(disk_));
        if (lists.size() >= lookup.bytes) break;
      }
    } catch (const DiskDamage&) {
      if (lists.empty()) throw;
    }
    return lists;
  }

  // Valid until the next call.
  const records::StoredItem& member(Birth birth) {
    const uint64_t number = birth / records::kBirthsPerPage;
    if (!page_ || number != page_number_) {
      page_.emplace(number, disk_.get(ordered_key(records::kPage, number)).value_or(""),
                    meta_.round());
      page_number_ = number;
    }
    const auto found = page_->find(birth);
    if (found == page_->items.end())
      throw DiskDamage(fmt::format("the item born at {} is missing", birth));
    return *found;
  }

  DiskView& disk_;
  const records::Meta& meta_;
  Values fetched_;
  std::vector<size_t> places_;  // In fetched_, for each lookup.
  std::optional<records::LoadedPage> page_;
  uint64_t page_number_ = 0;
};

}  // namespace

Answer look_up(DiskView& disk, const records::Meta& meta, const Step& step, size_t& bytes_left) {
  std::vector<Lookup> lookups;
  for (ByteReader reader(step.lookups, "a list of lookups"); !reader.done();)
    lookups.push_back(read_lookup(reader));
  return LookupRead(disk, meta).run(lookups, bytes_left);
}

}  // namespace uf
