#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

Reply name_or_nil(Call& call, const Catalog& catalog, ItemId item) {
  return item == kNoItem ? Reply::nil() : call.text(catalog.name(catalog.set_of(item)));
}

}  // namespace

Reply unite(Call& call, Editor& editor) {
  return Reply::string(editor.unite(call.args, call.items));
}

Reply unite_pairs(Call& call, Editor& editor) {
  constexpr size_t kKeysAhead = 64;
  if (call.args.size() % 2 != 0) fail("UF.MUNION takes pairs of keys, but one is left over");
  Reply names = Reply::array();
  names.elements.reserve(call.args.size() / 2);
  for (size_t i = 0; i < call.args.size(); i += 2) {
    if (i % kKeysAhead == 0)
      editor.prefetch(call.items.subspan(i, std::min(kKeysAhead, call.args.size() - i)));
    try {
      call.spend(0);
      names.elements.push_back(
          Reply::string(editor.unite(call.args.subspan(i, 2), call.items.subspan(i, 2))));
      call.reply_bytes += names.elements.back().text.size();
    } catch (const Error& error) {
      call.statistics.note(error, call.environment.now());
      names.elements.push_back(Reply::error(error));
    }
  }
  return names;
}

Reply add(Call& call, Editor& editor) {
  std::optional<NodeId> node;
  if (call.args.size() > 1) {
    if (!call.has_word(1, "NODE")) call.reject(1);
    node = call.node(2);
  }
  return Reply::integer(editor.add(call.args[0], call.items[0], node));
}

Reply find(Call& call, const Catalog& catalog) { return name_or_nil(call, catalog, call.items[0]); }

Reply find_many(Call& call, const Catalog& catalog) {
  Reply names = Reply::array();
  names.elements.reserve(call.args.size());
  for (const ItemId item : call.items) names.elements.push_back(name_or_nil(call, catalog, item));
  return names;
}

Reply same(Call& call, const Catalog& catalog) {
  return Reply::integer(catalog.are_together(call.items[0], call.items[1]));
}

Reply size(Call& call, const Catalog& catalog) {
  const ItemId item = call.items[0];
  return Reply::integer(item == kNoItem ? 0 : catalog.forest().size(catalog.set_of(item)));
}

Reply where(Call& call, const Catalog& catalog) {
  const ItemId item = call.items[0];
  return item == kNoItem ? Reply::nil() : Reply::integer(index(catalog.info(item).location));
}

Reply changes(Call& call, const ChangeFeed& feed, GroupCommit& commits) {
  constexpr uint64_t kLongestBlockMilliseconds = uint64_t{1} << 40;
  const uint64_t given = call.number(0, "the cursor");
  size_t count = kDefaultPageEntries;
  Time deadline = call.environment.now();
  for (size_t i = 1; i < call.args.size(); i += 2) {
    if (call.has_word(i, "COUNT")) {
      count = call.page_entries(i + 1);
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
    return feed.read(given, count);
  }
  // The feed shows what is committed, which has to include this connection's own earlier writes.
  const uint64_t append = commits.barrier(false);
  return call.defer_to([=, &feed, &commits, &environment = call.environment](Reply& reply) {
    if (commits.appends_done() < append) return Progress::kWaiting;
    const uint64_t cursor = given == 0 ? feed.begin() : given;
    if (cursor == feed.end() && environment.now() < deadline) return Progress::kWaiting;
    reply = feed.read(cursor, count);
    return Progress::kDone;
  });
}

}  // namespace uf::commands
