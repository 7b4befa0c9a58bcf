#include "router/commands/glob.h"
#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

constexpr size_t kPageBytes = 4 << 20;  // A page ends with the entry that passes this.

// Goes through the keys by id, which a key keeps until it is erased or the router restarts. The
// cursor holds the epoch too, so that one from before a restart starts over, and misses nothing.
template <typename Visit>
uint64_t scan_keys(Call& call, const Catalog& catalog, const Cluster& cluster, size_t count,
                   Visit visit) {
  constexpr size_t kUnusedIdsPerEntry = 64;
  constexpr uint64_t kEpochMask = (1 << 20) - 1;  // Keeps cursors exact in JavaScript.
  const uint64_t epoch = cluster.state().claim.epoch & kEpochMask;
  const uint64_t cursor = call.number(0, "the cursor");
  const size_t bytes_before = call.reply_bytes;
  uint32_t id = cursor >> 32 == epoch ? static_cast<uint32_t>(cursor) : 0;
  for (size_t work = 0; id < catalog.keys().id_limit(); ++id, ++work) {
    if (work >= count * kUnusedIdsPerEntry || call.reply_bytes - bytes_before >= kPageBytes)
      return epoch << 32 | id;
    if (!catalog.forest().contains(ItemId{id})) continue;
    visit(ItemId{id});
    work += kUnusedIdsPerEntry - 1;
  }
  return 0;
}

Reply node_or_nil(std::optional<NodeId> node) {
  return node ? Reply::integer(index(*node)) : Reply::nil();
}

// Goes through all sets in steps, so a set that changes meanwhile may be counted at either size.
class SetCensus {
 public:
  SetCensus(const Catalog& catalog, const Placement& placement, size_t top)
      : catalog_(catalog), placement_(placement), top_(top) {}

  Progress poll(Reply& reply) {
    constexpr uint32_t kSetsPerStep = 20'000;
    const Forest& forest = catalog_.forest();
    for (uint32_t step = 0; next_ < forest.set_id_limit(); ++next_, ++step) {
      if (step == kSetsPerStep) return Progress::kBusy;
      const SetId set{next_};
      if (!forest.is_set(set)) continue;
      const uint32_t size = forest.size(set);
      ++histogram_[std::bit_width(size) - 1];
      if (largest_.size() == top_ && (top_ == 0 || size <= largest_.rbegin()->first)) continue;
      largest_.emplace(size, Reply::array({Reply::string(catalog_.name(set)), Reply::integer(size),
                                           node_or_nil(placement_.home(set))}));
      if (largest_.size() > top_) largest_.erase(std::prev(largest_.end()));
    }
    reply = Reply::array({Reply::array(), Reply::array()});
    for (auto& [size, row] : largest_) reply.elements[0].elements.push_back(std::move(row));
    for (size_t bit = 0; bit < histogram_.size(); ++bit) {
      if (histogram_[bit] == 0) continue;
      reply.elements[1].elements.push_back(
          Reply::array({Reply::integer(int64_t{1} << bit), Reply::integer((int64_t{2} << bit) - 1),
                        Reply::integer(histogram_[bit])}));
    }
    return Progress::kDone;
  }

 private:
  const Catalog& catalog_;
  const Placement& placement_;
  size_t top_;
  uint32_t next_ = 0;
  std::multimap<uint32_t, Reply, std::greater<>> largest_;
  std::array<int64_t, 32> histogram_{};
};

}  // namespace

Reply members(Call& call, Catalog& catalog, ValueFetch fetch) {
  Birth cursor = 0;
  size_t count = kDefaultPageEntries;
  bool with_values = false;
  for (size_t i = 1; i < call.args.size(); ++i) {
    if (call.has_word(i, "CURSOR")) {
      cursor = call.number(++i, "the cursor");
    } else if (call.has_word(i, "COUNT")) {
      count = call.page_entries(++i);
    } else if (call.has_word(i, "WITHVALUES")) {
      with_values = true;
    } else {
      call.reject(i);
    }
  }
  std::vector<ItemId> items;
  if (const ItemId item = call.items[0]; item != kNoItem) {
    catalog.page_of_members(catalog.set_of(item), cursor, count + 1, items);
  }
  Reply entries = Reply::array();
  entries.elements.reserve(items.size() * (1 + with_values));
  const size_t bytes_before = call.reply_bytes;
  size_t listed = 0;
  for (; listed < std::min(count, items.size()) && call.reply_bytes - bytes_before < kPageBytes;
       ++listed) {
    entries.elements.push_back(call.text(catalog.keys().key(items[listed])));
    if (!with_values) continue;
    fetch.want_item(items[listed], entries.elements.size());
    entries.elements.emplace_back();
  }
  return fetch.start(page_reply(listed < items.size() ? catalog.forest().birth(items[listed]) : 0,
                                std::move(entries)));
}

Reply scan(Call& call, const Catalog& catalog, const Cluster& cluster) {
  size_t count = 10;
  std::string_view pattern = "*";
  bool wants_strings = true;
  for (size_t i = 1; i < call.args.size(); i += 2) {
    if (i + 1 == call.args.size()) call.reject(i);
    if (call.has_word(i, "COUNT")) {
      count = call.page_entries(i + 1);
    } else if (call.has_word(i, "MATCH")) {
      pattern = call.args[i + 1];
      if (pattern.size() > kMaxKeyBytes)
        fail(ErrorKind::kLimit, "a pattern has at most {} bytes", kMaxKeyBytes);
    } else if (call.has_word(i, "TYPE")) {
      wants_strings = call.has_word(i + 1, "string");
    } else {
      call.reject(i);
    }
  }
  Reply keys = Reply::array();
  const uint64_t cursor = scan_keys(call, catalog, cluster, count, [&](ItemId item) {
    const std::string_view key = catalog.keys().key(item);
    if (wants_strings && matches_glob(pattern, key)) keys.elements.push_back(call.text(key));
  });
  return page_reply(cursor, std::move(keys));
}

Reply export_keys(Call& call, const Catalog& catalog, const Cluster& cluster) {
  if (call.args.size() > 1 && !call.has_word(1, "COUNT")) call.reject(1);
  const size_t count = call.args.size() > 1 ? call.page_entries(2) : kDefaultPageEntries;
  Reply rows = Reply::array();
  const uint64_t cursor = scan_keys(call, catalog, cluster, count, [&](ItemId item) {
    rows.elements.push_back(call.text(catalog.keys().key(item)));
    rows.elements.push_back(call.text(catalog.name(catalog.set_of(item))));
  });
  return page_reply(cursor, std::move(rows));
}

Reply sets(Call& call, const Catalog& catalog, const Placement& placement) {
  constexpr uint64_t kMaxTop = 10'000;
  if (!call.args.empty() && !call.has_word(0, "TOP")) call.reject(0);
  const uint64_t top = call.args.empty() ? 10 : call.number(1, "TOP");
  if (top > kMaxTop) fail(ErrorKind::kLimit, "TOP is at most {}", kMaxTop);
  return call.defer_to([census = std::make_shared<SetCensus>(catalog, placement, top)](
                           Reply& reply) { return census->poll(reply); });
}

Reply describe(Call& call, const Catalog& catalog, const Placement& placement) {
  const ItemId item = call.items[0];
  if (item == kNoItem) return Reply::nil();
  const SetId set = catalog.set_of(item);
  Reply origins = Reply::array();
  for (const auto& [node, items] : placement.origins(set)) {
    origins.elements.push_back(Reply::array({Reply::integer(index(node)), Reply::integer(items)}));
  }
  return Reply::map({Reply::string("name"), call.text(catalog.name(set)), Reply::string("size"),
                     Reply::integer(catalog.forest().size(set)), Reply::string("node"),
                     Reply::integer(index(catalog.info(item).location)), Reply::string("home"),
                     node_or_nil(placement.home(set)), Reply::string("origins"), origins});
}

Reply refusals(Call& call) {
  Reply rows = Reply::array();
  const Time now = call.environment.now();
  for (const Statistics::Refusal& refusal : call.statistics.recent_refusals) {
    rows.elements.push_back(
        Reply::array({Reply::integer((now - refusal.time) / 1s), call.text(refusal.error)}));
  }
  return rows;
}

}  // namespace uf::commands
