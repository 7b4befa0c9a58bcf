#pragma once

#include "router/commands/command.h"

// Every operation, implemented once. The front ends only translate, and docs/api.md has the syntax.
namespace uf::commands {

// set_commands.cc
Reply unite(Call& call);
Reply unite_pairs(Call& call);
Reply add(Call& call);
Reply split(Call& call);
Reply find(Call& call);
Reply find_many(Call& call);
Reply same(Call& call);
Reply size(Call& call);
Reply where(Call& call);
Reply changes(Call& call);

// value_commands.cc
Reply get(Call& call);
Reply get_many(Call& call);
Reply set(Call& call);
Reply set_if_absent(Call& call);
Reply set_many(Call& call);
Reply erase(Call& call);
Reply exists(Call& call);
Reply type(Call& call);
Reply count(Call& call);
Reply index_get(Call& call);
Reply index_set(Call& call);
Reply index_add(Call& call);

// listing_commands.cc
Reply members(Call& call);
Reply scan(Call& call);
Reply export_keys(Call& call);
Reply sets(Call& call);
Reply describe(Call& call);
Reply refusals(Call& call);

// admin_commands.cc
Reply settle(Call& call);
Reply verify(Call& call);
Reply rebalance(Call& call);
Reply node(Call& call);
Reply config(Call& call);

// snapshot_command.cc
Reply snapshot(Call& call);

// status_command.cc
Reply status(Call& call);

// connection_commands.cc
Reply ready(Call& call);
Reply ping(Call& call);
Reply echo(Call& call);
Reply quit(Call& call);
Reply auth(Call& call);
Reply hello(Call& call);
Reply select(Call& call);
Reply unwatch(Call& call);
Reply client(Call& call);
Reply info(Call& call);
Reply redis_config(Call& call);
Reply command(Call& call);

}  // namespace uf::commands
