#include "libuf/base/text.h"
#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

Replicas one_node(std::string_view text) {
  const std::vector<Replicas> nodes = parse_node_list(text);
  if (nodes.size() != 1) fail("give one node at a time, not {}", quote(text));
  return nodes[0];
}

std::string one_address(std::string_view text) { return Address::parse(text).text(); }

Reply as_reply(NodeChanges::Result change) {
  return Reply::array({Reply::integer(index(change.node)), Reply::integer(change.moves)});
}

Reply as_reply(const Purge::Result& result, size_t refusals) {
  Reply places = Reply::array();
  for (const std::string& place : result.out_of_reach)
    places.elements.push_back(Reply::string(place));
  return Reply::map({Reply::string("events_dropped"), Reply::integer(result.events_dropped),
                     Reply::string("feed_oldest"), Reply::integer(result.feed_start),
                     Reply::string("refusals_dropped"), Reply::integer(refusals),
                     Reply::string("out_of_reach"), places});
}

// Runs `change` once the new addresses, if any, are admitted, and replies once it is committed.
Reply change_nodes(Call& call, GroupCommit& commits,
                   const std::shared_ptr<NodeAdmission>& admission, std::function<Reply()> change) {
  return call.defer_to([&commits, admission, change = std::move(change),
                        result = std::optional<Reply>(),
                        append = uint64_t{0}](Reply& reply) mutable {
    if (!result) {
      if (!admission->poll()) return Progress::kWaiting;
      result = change();
      append = commits.barrier(true);
    }
    reply = *result;
    return commits.appends_done() >= append ? Progress::kDone : Progress::kWaiting;
  });
}

}  // namespace

Reply settle(Call& call, PatientSettling settling) {
  return call.defer_to([settling](Reply& reply) mutable {
    reply = ok();
    return settling.poll() ? Progress::kDone : Progress::kWaiting;
  });
}

Reply verify(Call& call, Verification verification) {
  return call.defer_to(
      [verification = std::make_shared<Verification>(std::move(verification))](Reply& reply) {
        const Progress progress = verification->poll();
        if (progress != Progress::kDone) return progress;
        reply = Reply::array({Reply::integer(verification->items_checked()), Reply::array()});
        for (const std::string& difference : verification->differences())
          reply.elements[1].elements.push_back(Reply::string(difference));
        return progress;
      });
}

Reply purge(Call& call, Purge purge) {
  const bool is_dry_run = call.is_dry_run(0);
  const size_t refusals = call.statistics.recent_refusals.size();
  if (!is_dry_run) call.statistics.recent_refusals.clear();
  const auto kept = std::make_shared<Purge>(purge);
  const auto job = std::make_shared<Job<Purge::Result>>(kept->run(is_dry_run));
  return call.defer_to([kept, job, refusals](Reply& reply) {
    const Progress progress = job->poll();
    if (progress == Progress::kDone) reply = as_reply(job->result(), refusals);
    return progress;
  });
}

Reply rebalance(Call&, const Config& config, Placement& placement, GroupCommit& commits) {
  const uint64_t before = placement.progress().moves_planned;
  placement.rebalance();
  commits.checkpoint();
  uint64_t moves = placement.progress().moves_planned - before;
  for (const NodeId node : config.node_ids()) moves += placement.items_to_shed(node);
  return Reply::integer(moves);
}

Reply node(Call& call, NodeChanges changes, GroupCommit& commits) {
  if (call.has_word(0, "ADD")) {
    const Replicas replicas = one_node(call.args[1]);
    const bool dry_run = call.is_dry_run(2);
    return change_nodes(call, commits, changes.admit(replicas, dry_run),
                        [=] { return as_reply(changes.add(replicas, dry_run)); });
  }
  if (call.has_word(0, "DRAIN")) {
    const uint64_t id = call.number(1, "the node");
    const bool dry_run = call.is_dry_run(2);
    return change_nodes(call, commits, changes.admit({}, dry_run),
                        [=] { return as_reply(changes.drain(id, dry_run)); });
  }
  if (!call.has_word(0, "REPLACE")) call.reject(0);
  if (call.args.size() != 3) fail("UF.NODE REPLACE takes the old address and the new one");
  const std::string old_address = one_address(call.args[1]);
  const std::string new_address = one_address(call.args[2]);
  return change_nodes(call, commits, changes.admit({new_address}, false), [=] {
    changes.replace(old_address, new_address);
    return ok();
  });
}

Reply config(Call& call, Config& config, Placement& placement, Upkeep& upkeep,
             GroupCommit& commits) {
  if (call.has_word(0, "GET") && call.args.size() == 1) {
    Reply options = Reply::map();
    for (const auto& [name, values] : config.settings.texts()) {
      if (name == "max-per-set" && values.empty()) continue;  // It would stop ufctl 0.1's config.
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
  config.settings.set(std::string(call.args[1]), {call.args.begin() + 2, call.args.end()});
  placement.set_options(config.placement_options());
  upkeep.follow_settings();
  commits.checkpoint();
  commits.note_client_write();
  return ok();
}

}  // namespace uf::commands
