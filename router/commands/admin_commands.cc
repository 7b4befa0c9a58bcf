#include "libuf/base/text.h"
#include "router/commands/handlers.h"
#include "router/core/enlistment.h"
#include "router/core/node_changes.h"
#include "router/core/verification.h"

namespace uf::commands {
namespace {

Replicas one_node(std::string_view text) {
  const std::vector<Replicas> nodes = parse_node_list(text);
  if (nodes.size() != 1) fail("give one node at a time, not {}", quote(text));
  return nodes[0];
}

std::string one_address(std::string_view text) { return Address::parse(text).text(); }

bool is_dry_run(const Call& call, size_t arg) {
  if (arg < call.args.size() && (!call.has_word(arg, "DRYRUN") || arg + 1 < call.args.size()))
    call.reject(arg);
  return arg < call.args.size();
}

Reply as_reply(NodeChange change) {
  return Reply::array({Reply::integer(index(change.node)), Reply::integer(change.moves)});
}

// Runs `change` once the addresses, if any, have proved blank, and replies once it is committed.
Reply change_nodes(Call& call, const Replicas& addresses, bool dry_run,
                   std::function<Reply()> change) {
  Store& store = call.store();
  for (const std::string& address : addresses) check_unused(store.config, address);
  return call.defer_to(
      [&store, change = std::move(change), result = std::optional<Reply>(), round = uint64_t{0},
       enlistment = std::make_shared<Enlistment>(store, addresses, dry_run)](Reply& reply) mutable {
        if (!result) {
          if (!enlistment->poll()) return Progress::kWaiting;
          result = change();
          round = store.ledger.barrier(true);
        }
        reply = *result;
        return store.ledger.rounds_done() >= round ? Progress::kDone : Progress::kWaiting;
      });
}

uint64_t moves_planned(const Store& store) {
  return store.catalog.placement.progress().moves_planned;
}

Reply node_add(Call& call) {
  const Replicas replicas = one_node(call.args[1]);
  const bool dry_run = is_dry_run(call, 2);
  return change_nodes(call, replicas, dry_run, [&store = call.store(), replicas, dry_run] {
    return as_reply(add_node(store, replicas, dry_run));
  });
}

Reply node_drain(Call& call) {
  const uint64_t id = call.number(1, "the node");
  const bool dry_run = is_dry_run(call, 2);
  return change_nodes(call, {}, dry_run, [&store = call.store(), id, dry_run] {
    return as_reply(drain_node(store, id, dry_run));
  });
}

Reply node_replace(Call& call) {
  if (call.args.size() != 3) fail("UF.NODE REPLACE takes the old address and the new one");
  Store& store = call.store();
  const std::string old_address = one_address(call.args[1]);
  const std::string new_address = one_address(call.args[2]);
  return change_nodes(call, {new_address}, false, [&store, old_address, new_address] {
    replace_replica(store, old_address, new_address);
    return ok();
  });
}

}  // namespace

Reply settle(Call& call) {
  return call.defer_to([settling = PatientSettling(call.store())](Reply& reply) mutable {
    reply = ok();
    return settling.poll() ? Progress::kDone : Progress::kWaiting;
  });
}

Reply verify(Call& call) {
  return call.defer_to([verification = std::make_shared<Verification>(call.store())](Reply& reply) {
    const Progress progress = verification->poll();
    if (progress != Progress::kDone) return progress;
    reply = Reply::array({Reply::integer(verification->items_checked()), Reply::array()});
    for (const std::string& difference : verification->differences())
      reply.elements[1].elements.push_back(Reply::string(difference));
    return progress;
  });
}

Reply rebalance(Call& call) {
  Store& store = call.store();
  const uint64_t before = moves_planned(store);
  store.catalog.placement.rebalance();
  store.catalog.follow_placement();
  store.ledger.checkpoint();
  return Reply::integer(moves_planned(store) - before);
}

Reply node(Call& call) {
  if (call.has_word(0, "ADD")) return node_add(call);
  if (call.has_word(0, "DRAIN")) return node_drain(call);
  if (call.has_word(0, "REPLACE")) return node_replace(call);
  call.reject(0);
}

Reply config(Call& call) {
  Store& store = call.store();
  if (call.has_word(0, "GET") && call.args.size() == 1) {
    Reply options = Reply::map();
    for (const auto& [name, values] : store.config.settings.texts()) {
      options.elements.push_back(Reply::string(name));
      Reply& list = options.elements.emplace_back(Reply::array());
      for (const std::string& value : values) list.elements.push_back(call.text(value));
    }
    return options;
  }
  if (!call.has_word(0, "SET") || call.args.size() < 2)
    fail("UF.CONFIG takes GET, or SET with a name and its values");
  if (call.peer.rights != Rights::kWrite)
    fail(ErrorKind::kDenied, "the read-only secret cannot change options");
  constexpr size_t kMaxOptionBytes = 1 << 20;
  size_t bytes = 0;
  for (const std::string_view word : call.args) bytes += word.size() + 1;
  if (bytes > kMaxOptionBytes)
    fail(ErrorKind::kLimit, "an option's values have at most 1 MiB together");
  store.config.settings.set(std::string(call.args[1]), {call.args.begin() + 2, call.args.end()});
  store.catalog.placement.set_options(store.config.placement_options());
  store.catalog.follow_placement();
  store.ledger.checkpoint();
  store.ledger.note_client_write();
  return ok();
}

}  // namespace uf::commands
