// UF.SNAPSHOT OPEN                     [id, position, [node, ...]]
// UF.SNAPSHOT READ id node cursor      [next cursor, effects]; a cursor is empty at both ends
// UF.SNAPSHOT CLOSE id
//
// A node's pages hold its links, then its items by birth with their values, then its index entries.

#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

constexpr size_t kMaxSnapshots = 8;

Reply open(Call& call) {
  Store& store = call.store();
  // One that a dead client left behind must not block later backups.
  if (store.snapshots.size() == kMaxSnapshots) {
    store.snapshots.erase(std::ranges::min_element(
        store.snapshots, {}, [](const auto& one) { return one.second.last_used; }));
  }
  const uint64_t id = store.environment.random() >> 12;
  Reply opened =
      Reply::array({Reply::integer(id), Reply::integer(store.ledger.seal()), Reply::array()});
  for (const NodeId node : store.node_ids())
    opened.elements[2].elements.push_back(Reply::integer(index(node)));
  auto pin = store.pin(store.node_ids(), [reply = call.defer(), opened](const std::string& error) {
    *reply = error.empty() ? opened : Reply::error(Error::parse(error));
  });
  store.snapshots[id] = {std::move(pin), store.config.index_owners, store.environment.now()};
  return {};
}

// A handover may have left a node with copies of buckets that are not its own.
std::string without_foreign_buckets(std::string_view effects, NodeId node,
                                    const std::vector<NodeId>& owners) {
  std::string kept;
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    if (effect.kind != Effect::Kind::kIndexSet || owners[index_bucket_of(effect.item.key)] == node)
      put_effect(kept, effect);
  }
  return kept;
}

Reply read(Call& call) {
  Store& store = call.store();
  const auto found = store.snapshots.find(call.number(1, "the snapshot"));
  if (found == store.snapshots.end())
    fail(ErrorKind::kUnavailable,
         "the snapshot has expired or the router has restarted; start again");
  const uint64_t id = call.number(2, "the node");
  const std::string_view cursor = call.args[3];
  if (id >= kMaxNodes) fail("there is no node {}", id);
  if (cursor.size() > 2 * kMaxKeyBytes) fail("that is no cursor of this snapshot");
  const auto node = static_cast<NodeId>(id);
  Snapshot& snapshot = found->second;
  snapshot.last_used = store.environment.now();
  const LaterReply reply = std::make_shared<std::optional<Reply>>();
  store.cluster.scan(node,
                     {snapshot.pin->id(), kScanLinks | kScanItems | kScanIndex | kScanWithValues,
                      std::string(cursor)},
                     [reply, node, owners = snapshot.index_owners](NodeResponse& page) {
                       try {
                         if (page.refusal != NodeResponse::Refusal::kNone)
                           throw Error(ErrorKind::kUnavailable, page.reason);
                         *reply = Reply::array(
                             {Reply::string(page.cursor),
                              Reply::string(without_foreign_buckets(page.effects, node, owners))});
                       } catch (const Error& error) {
                         *reply = Reply::error(error);
                       }
                     });
  call.later = reply;
  return {};
}

}  // namespace

Reply snapshot(Call& call) {
  if (call.has_word(0, "OPEN") && call.args.size() == 1) return open(call);
  if (call.has_word(0, "READ") && call.args.size() == 4) return read(call);
  if (!call.has_word(0, "CLOSE") || call.args.size() != 2) call.reject(0);
  call.store().snapshots.erase(call.number(1, "the snapshot"));
  return ok();
}

}  // namespace uf::commands
