#include "router/cache/listing.h"
#include "router/commands/glob.h"
#include "router/commands/handlers.h"
#include "router/commands/pages.h"

namespace uf::commands {
namespace {

// Goes through the keys by birth, which nothing changes. Returns the next cursor.
template <typename Visit>
uint64_t scan_keys(Call& call, const Catalog& catalog, Needs::Page page, Visit visit) {
  const size_t bytes_before = call.reply_bytes;
  const Birth next = visit_items(catalog, call.load, page, [&](ItemId item) {
    if (call.reply_bytes - bytes_before >= kPageBytes) return false;
    visit(item);
    return true;
  });
  return next == 0 ? 0 : KeysRequest::kCursorBase + next;
}

Reply node_or_nil(std::optional<NodeId> node) {
  return node ? Reply::integer(index(*node)) : Reply::nil();
}

Reply as_reply(const SetCensus& census) {
  Reply largest = Reply::array();
  for (const auto& [size, set] : census.largest())
    largest.elements.push_back(
        Reply::array({Reply::string(set.name), Reply::integer(size), node_or_nil(set.home)}));
  Reply histogram = Reply::array();
  for (size_t bit = 0; bit < census.histogram().size(); ++bit) {
    if (census.histogram()[bit] == 0) continue;
    histogram.elements.push_back(
        Reply::array({Reply::integer(int64_t{1} << bit), Reply::integer((int64_t{2} << bit) - 1),
                      Reply::integer(census.histogram()[bit])}));
  }
  return Reply::array({std::move(largest), std::move(histogram)});
}

}  // namespace

Reply members(Call& call, Catalog& catalog, ValueFetch fetch) {
  const MembersRequest request(call);
  std::vector<ItemId> items;
  Birth next = 0;
  if (const ItemId item = call.items[0]; item != kNoItem)
    next = list_members(catalog, call.load, catalog.set_of(item), request.page, items);
  Reply entries = Reply::array();
  entries.elements.reserve(items.size() * (1 + request.with_values));
  const size_t bytes_before = call.reply_bytes;
  size_t listed = 0;
  for (; listed < items.size() && call.reply_bytes - bytes_before < kPageBytes; ++listed) {
    entries.elements.push_back(call.text(catalog.keys().key(items[listed])));
    if (!request.with_values) continue;
    fetch.want_item(items[listed], entries.elements.size());
    entries.elements.emplace_back();
  }
  if (listed < items.size()) next = catalog.forest().birth(items[listed]);
  return fetch.start(page_reply(next, std::move(entries)));
}

Reply scan(Call& call, const Catalog& catalog) {
  const KeysRequest request(call, /*is_scan=*/true);
  Reply keys = Reply::array();
  const uint64_t cursor = scan_keys(call, catalog, request.page, [&](ItemId item) {
    const std::string_view key = catalog.keys().key(item);
    if (request.wants_strings && matches_glob(request.pattern, key))
      keys.elements.push_back(call.text(key));
  });
  return page_reply(cursor, std::move(keys));
}

Reply export_keys(Call& call, const Catalog& catalog) {
  const KeysRequest request(call, /*is_scan=*/false);
  Reply rows = Reply::array();
  const uint64_t cursor = scan_keys(call, catalog, request.page, [&](ItemId item) {
    rows.elements.push_back(call.text(catalog.keys().key(item)));
    rows.elements.push_back(call.text(catalog.name(catalog.set_of(item))));
  });
  return page_reply(cursor, std::move(rows));
}

Reply sets(Call& call, SetCensus census) {
  constexpr uint64_t kMaxTop = 10'000;
  if (!call.args.empty() && !call.has_word(0, "TOP")) call.reject(0);
  const uint64_t top = call.args.empty() ? 10 : call.number(1, "TOP");
  if (top > kMaxTop) fail(ErrorKind::kLimit, "TOP is at most {}", kMaxTop);
  census.keep_largest(top);
  return call.defer_to([census = std::make_shared<SetCensus>(std::move(census))](Reply& reply) {
    const Progress progress = census->poll();
    if (progress == Progress::kDone) reply = as_reply(*census);
    return progress;
  });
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
