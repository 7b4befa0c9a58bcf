// UF.SNAPSHOT OPEN [FORMAT n]              [id, position, [node, ...]]
// UF.SNAPSHOT READ id node cursor [INDEX]  [next cursor, effects]; a cursor is empty at both ends
// UF.SNAPSHOT CLOSE id
//
// A node's pages hold its links, then its items by birth with their values and edges, then its
// index records. INDEX asks for those alone. The format is the newest that the caller can read.

#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

void open(Call& call, Snapshots& snapshots, const Config& config, GroupCommit& commits) {
  const auto opened = std::make_shared<Reply>(
      Reply::array({Reply::nil(), Reply::integer(commits.seal()), Reply::array()}));
  for (const NodeId node : config.node_ids())
    opened->elements[2].elements.push_back(Reply::integer(index(node)));
  opened->elements[0] =
      Reply::integer(snapshots.open([reply = call.defer(), opened](const std::string& error) {
        *reply = error.empty() ? *opened : Reply::error(Error::parse(error));
      }));
}

void read(Call& call, Snapshots& snapshots) {
  const uint64_t id = call.number(1, "the snapshot");
  const NodeId node = call.node(2);
  if (call.args[3].size() > 2 * kMaxKeyBytes) fail("that is no cursor of this snapshot");
  snapshots.read(id, node, std::string(call.args[3]), call.has_word(4, "INDEX"),
                 [reply = call.defer()](NodeResponse& page) {
                   *reply =
                       page.refusal == NodeResponse::Refusal::kNone
                           ? Reply::array({Reply::string(page.cursor), Reply::string(page.effects)})
                           : Reply::error(Error(ErrorKind::kUnavailable, page.reason));
                 });
}

}  // namespace

Reply snapshot(Call& call, Snapshots& snapshots, const Config& config, const OpenEntry& entry,
               GroupCommit& commits) {
  if (call.has_word(0, "OPEN") &&
      (call.args.size() == 1 || (call.args.size() == 3 && call.has_word(1, "FORMAT")))) {
    const uint64_t format = call.args.size() == 1 ? 1 : call.number(2, "the format");
    if (format < 2 &&
        (entry.counters().edges.exist() || entry.counters().rules.forbidden_pairs > 0))
      fail(
          "this store has edges or forbidden pairs, which need backups of format 2; upgrade ufctl");
    open(call, snapshots, config, commits);
  } else if (call.has_word(0, "READ") && call.args.size() == (call.has_word(4, "INDEX") ? 5 : 4)) {
    read(call, snapshots);
  } else {
    if (!call.has_word(0, "CLOSE") || call.args.size() != 2) call.reject(0);
    snapshots.close(call.number(1, "the snapshot"));
  }
  return ok();
}

}  // namespace uf::commands
