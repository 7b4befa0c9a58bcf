#pragma once

#include <uf/client.h>
#include <uf/embedded.h>

#include <optional>
#include <string>

#include "libuf/program/shared_flags.h"
#include "router/state/store_flags.h"
#include "tools/ufctl/temporary_directory.h"

namespace uf::ctl {

// What every ufctl command shares: the global flags, and the store that they point to.
class Context {
 public:
  // The store to use when neither --connect nor --data is given.
  enum class Default { kDefaultAddress, kTemporaryStore };

  void declare(Flags program);

  // A new connection, with no timeout if the store is embedded. The first call opens the store.
  // If the default is a temporary store and a setting that was not typed names another, it says so.
  Client connect(Default otherwise = Default::kDefaultAddress);
  // Whether any flag or setting names a store or says something about one.
  bool asks_for_store() const {
    return addresses || data || wants_temporary_ || nodes || memory_flag.mib ||
           store_flags.options() != StoreOptions();
  }
  // Whether the store, once opened, is thrown away when ufctl ends.
  bool is_temporary() const { return temporary_.has_value(); }

  bool json = false;
  std::optional<std::string> addresses;  // --connect
  std::optional<std::string> data;       // --data
  std::optional<uint64_t> nodes;         // --nodes
  MemoryFlag memory_flag;
  StoreFlags store_flags;
  AccessFlags access_flags;

 private:
  void choose_store(Default otherwise);
  Client connect_to_router() const;

  std::optional<Flags> program_;
  bool wants_temporary_ = false;
  uint64_t timeout_seconds_ = 120;
  bool is_store_chosen_ = false;
  std::optional<TemporaryDirectory> temporary_;
  std::optional<EmbeddedStore> embedded_;  // Declared last, so it closes before its directory goes.
};

// Declares a command that calls run(context, *given).
template <typename Arguments, typename Run>
Flags declare_command(Flags program, Context& context, std::shared_ptr<Arguments> given,
                      const std::string& name, const char* summary, const char* example, Run run) {
  Flags command = program.command(name, summary);
  command.examples("  ufctl " + name + ' ' + example);
  command.action([run, given, &context] { return run(context, *given); });
  return command;
}

// Each family of commands declares its flags and actions.
void add_pair_commands(Flags program, Context& context);      // components, import, export
void add_dedup_commands(Flags program, Context& context);     // dedup, datatrove
void add_key_commands(Flags program, Context& context);       // union, find, get, ...
void add_edge_commands(Flags program, Context& context);      // join, why, retract, ...
void add_inspect_commands(Flags program, Context& context);   // status, sets, verify, ...
void add_cluster_commands(Flags program, Context& context);   // up, node, rebalance, ...
void add_backup_commands(Flags program, Context& context);    // backup, restore
void add_simulate_commands(Flags program, Context& context);  // simulate
void add_dump_node_command(Flags program, Context& context);  // dump-node
void add_purge_command(Flags program, Context& context);
void add_up_command(Flags program, Context& context);
void add_completion_command(Flags program);

}  // namespace uf::ctl
