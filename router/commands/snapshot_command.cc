// UF.SNAPSHOT OPEN                     [id, position, [node, ...]]
// UF.SNAPSHOT READ id node cursor      [next cursor, effects]; a cursor is empty at both ends
// UF.SNAPSHOT CLOSE id
//
// A node's pages hold its links, then its items by birth with their values, then its index records.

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
  snapshots.read(id, node, std::string(call.args[3]), [reply = call.defer()](NodeResponse& page) {
    *reply = page.refusal == NodeResponse::Refusal::kNone
                 ? Reply::array({Reply::string(page.cursor), Reply::string(page.effects)})
                 : Reply::error(Error(ErrorKind::kUnavailable, page.reason));
  });
}

}  // namespace

Reply snapshot(Call& call, Snapshots& snapshots, const Config& config, GroupCommit& commits) {
  if (call.has_word(0, "OPEN") && call.args.size() == 1) {
    open(call, snapshots, config, commits);
  } else if (call.has_word(0, "READ") && call.args.size() == 4) {
    read(call, snapshots);
  } else {
    if (!call.has_word(0, "CLOSE") || call.args.size() != 2) call.reject(0);
    snapshots.close(call.number(1, "the snapshot"));
  }
  return ok();
}

}  // namespace uf::commands
