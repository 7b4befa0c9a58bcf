#pragma once

#include "router/admin/node_changes.h"
#include "router/admin/purge.h"
#include "router/admin/set_census.h"
#include "router/admin/verification.h"
#include "router/commands/value_fetch.h"

// Every operation, implemented once. The front ends only translate, and docs/api.md has the syntax.
// After the Call, a handler's parameters name what it needs, and table.cc supplies just that.
namespace uf::commands {

// set_commands.cc
Reply unite(Call& call, Editor& editor);
Reply unite_pairs(Call& call, Editor& editor);
Reply add(Call& call, Editor& editor);
Reply find(Call& call, const Catalog& catalog);
Reply find_many(Call& call, const Catalog& catalog);
Reply same(Call& call, const Catalog& catalog);
Reply size(Call& call, const Catalog& catalog);
Reply where(Call& call, const Catalog& catalog);
Reply changes(Call& call, const ChangeFeed& feed, GroupCommit& commits);

// join_commands.cc
Reply join(Call& call, Editor& editor, const Catalog& catalog, const Config& config);
Reply import_graph(Call& call, Editor& editor, const Catalog& catalog, const Placement& placement);
Reply forbid(Call& call, Editor& editor);
Reply allow(Call& call, Editor& editor);
Reply restore_edge(Call& call, Editor& editor);

// parting_commands.cc
Reply split(Call& call, Holds& holds);
Reply erase(Call& call, Holds& holds);
Reply erase_set(Call& call, Holds& holds);

// edge_commands.cc
Reply why(Call& call, Holds& holds);
Reply edges(Call& call, Holds& holds);

// retract_commands.cc
Reply retract(Call& call, Holds& holds);
Reply detach(Call& call, Holds& holds);
Reply retract_label(Call& call, Holds& holds);

// value_commands.cc
Reply get(Call& call, ValueFetch fetch);
Reply get_many(Call& call, ValueFetch fetch);
Reply set(Call& call, Editor& editor);
Reply set_if_absent(Call& call, Editor& editor);
Reply set_many(Call& call, Editor& editor);
Reply exists(Call& call);
Reply type(Call& call);
Reply count(Call& call, const Catalog& catalog);
Reply index_get(Call& call, ValueFetch fetch);
Reply index_set(Call& call, Index& index);
Reply index_add(Call& call, Index& index);

// listing_commands.cc
Reply members(Call& call, Catalog& catalog, ValueFetch fetch);
Reply scan(Call& call, const Catalog& catalog);
Reply export_keys(Call& call, const Catalog& catalog);
Reply sets(Call& call, SetCensus census);
Reply describe(Call& call, const Catalog& catalog, const Placement& placement);
Reply refusals(Call& call);

// admin_commands.cc
Reply settle(Call& call, PatientSettling settling);
Reply verify(Call& call, Verification verification);
Reply purge(Call& call, Purge purge);
Reply rebalance(Call& call, const Config& config, Placement& placement, GroupCommit& commits);
Reply node(Call& call, NodeChanges changes, GroupCommit& commits);
Reply config(Call& call, Config& config, Placement& placement, Upkeep& upkeep,
             GroupCommit& commits);

// snapshot_command.cc
Reply snapshot(Call& call, Snapshots& snapshots, const Config& config, const OpenEntry& entry,
               GroupCommit& commits);

// status_command.cc
Reply status(Call& call, const Router& router);

// sentinel_commands.cc
Reply sentinel(Call& call, const Router& router);
Reply role(Call& call, const Router& router);
Reply subscribe(Call& call, const Router& router);
Reply subscribe_to_patterns(Call& call, const Router& router);
Reply unsubscribe(Call& call);
Reply unsubscribe_from_patterns(Call& call);

// connection_commands.cc
Reply ready(Call& call);
Reply ping(Call& call);
Reply echo(Call& call);
Reply quit(Call& call);
Reply auth(Call& call);
Reply hello(Call& call, const Router& router);
Reply select(Call& call);
Reply unwatch(Call& call);
Reply client(Call& call);
Reply info(Call& call, const Router& router);
Reply redis_config(Call& call);
Reply command(Call& call);

}  // namespace uf::commands
