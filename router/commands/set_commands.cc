#include "router/commands/handlers.h"
#include "router/commands/lookups.h"

namespace uf::commands {
namespace {

Reply name_or_nil(Call& call, const Catalog& catalog, ItemId item) {
  return item == kNoItem ? Reply::nil() : call.text(catalog.name_of_set_with(item));
}

}  // namespace

Reply unite(Call& call) {
  Store& store = call.store();
  return Reply::string(store.catalog.name(store.editor.unite(call.args)));
}

Reply unite_pairs(Call& call) {
  constexpr size_t kKeysAhead = Catalog::kMaxPrefetchKeys;
  if (call.args.size() % 2 != 0) fail("UF.MUNION takes pairs of keys, but one is left over");
  Store& store = call.store();
  Reply names = Reply::array();
  names.elements.reserve(call.args.size() / 2);
  for (size_t i = 0; i < call.args.size(); i += 2) {
    if (i % kKeysAhead == 0)
      store.catalog.prefetch(call.args.subspan(i, std::min(kKeysAhead, call.args.size() - i)),
                             /*for_writing=*/true);
    try {
      call.spend(0);
      names.elements.push_back(
          Reply::string(store.catalog.name(store.editor.unite(call.args.subspan(i, 2)))));
      call.reply_bytes += names.elements.back().text.size();
    } catch (const Error& error) {
      call.router.statistics().note(error, store.environment.now());
      names.elements.push_back(Reply::error(error));
    }
  }
  return names;
}

Reply add(Call& call) {
  std::optional<NodeId> node;
  if (call.args.size() > 1) {
    if (!call.has_word(1, "NODE")) call.reject(1);
    const uint64_t id = call.number(2, "the node");
    if (id >= kMaxNodes) fail("there is no node {}", id);
    node = static_cast<NodeId>(id);
  }
  return Reply::integer(call.store().editor.add(call.args[0], node));
}

Reply split(Call& call) {
  Store& store = call.store();
  return Reply::string(store.catalog.name(store.editor.split(call.args)));
}

Reply find(Call& call) {
  const Catalog& catalog = call.store().catalog;
  return name_or_nil(call, catalog, look_up(catalog, call.args[0]));
}

Reply find_many(Call& call) {
  const Catalog& catalog = call.store().catalog;
  Reply names = Reply::array();
  names.elements.reserve(call.args.size());
  for (const ItemId item : look_up_all(catalog, call.args))
    names.elements.push_back(name_or_nil(call, catalog, item));
  return names;
}

Reply same(Call& call) {
  const Catalog& catalog = call.store().catalog;
  const ItemId a = look_up(catalog, call.args[0]);
  const ItemId b = look_up(catalog, call.args[1]);
  return Reply::integer(a != kNoItem && b != kNoItem &&
                        catalog.forest.find(a) == catalog.forest.find(b));
}

Reply size(Call& call) {
  const Catalog& catalog = call.store().catalog;
  const ItemId item = look_up(catalog, call.args[0]);
  return Reply::integer(item == kNoItem ? 0 : catalog.forest.size(catalog.forest.find(item)));
}

Reply where(Call& call) {
  const Catalog& catalog = call.store().catalog;
  const ItemId item = look_up(catalog, call.args[0]);
  return item == kNoItem ? Reply::nil() : Reply::integer(index(catalog.info(item).location));
}

Reply changes(Call& call) {
  constexpr uint64_t kLongestBlockMilliseconds = uint64_t{1} << 40;
  Store& store = call.store();
  const uint64_t given = call.number(0, "the cursor");
  size_t count = kDefaultPageEntries;
  Time deadline = store.environment.now();
  for (size_t i = 1; i < call.args.size(); i += 2) {
    if (call.has_word(i, "COUNT")) {
      count = page_entries(call, i + 1);
    } else if (call.has_word(i, "BLOCK")) {
      const uint64_t wait = call.number(i + 1, "BLOCK");  // As in Redis, 0 is forever.
      deadline += std::chrono::milliseconds(wait == 0 ? kLongestBlockMilliseconds
                                                      : std::min(wait, kLongestBlockMilliseconds));
    } else {
      call.reject(i);
    }
  }
  if (call.in_transaction) {
    call.spend(ChangeFeed::kMaxReplyBytes);
    return store.feed.read(given, count);
  }
  // The feed shows what is committed, which has to include this connection's own earlier writes.
  const uint64_t round = store.ledger.barrier(false);
  return call.defer_to([=, &store](Reply& reply) {
    if (store.ledger.rounds_done() < round) return Progress::kWaiting;
    const uint64_t cursor = given == 0 ? store.feed.begin() : given;
    if (cursor == store.feed.end() && store.environment.now() < deadline) return Progress::kWaiting;
    reply = store.feed.read(cursor, count);
    return Progress::kDone;
  });
}

}  // namespace uf::commands
