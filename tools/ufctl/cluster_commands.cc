// Commands that change a running store's nodes, options or placement, and wait for the moves.

#include <future>
#include <nlohmann/json.hpp>
#include <thread>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/backup/backup.h"
#include "tools/output/progress.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"
#include "tools/ufctl/text_table.h"

namespace uf::ctl {
namespace {

using Json = nlohmann::ordered_json;
using namespace std::chrono_literals;
using output::counted;
using Words = std::vector<std::string>;

Json status_of(Client& client) { return Json::parse(client.call({"UF.STATUS"}).as_string()); }

bool is_list(std::string_view option) { return option == "deny-key" || option == "max-per-set"; }

// A count that the status leaves out is 0.
uint64_t count_in(const Json& status, const char* name) { return status.value(name, uint64_t{0}); }

// Null if no node has a replica there.
Json replica_at(const Json& status, const std::string& address) {
  for (const Json& node : status.at("nodes")) {
    for (const Json& replica : node.at("replicas")) {
      if (replica.at("address") == address) return replica;
    }
  }
  return nullptr;
}

class ClusterCommands {
 public:
  explicit ClusterCommands(Context& context) : context_(context) {}

  std::string address;
  std::string new_address;
  uint64_t node = 0;
  std::optional<std::string> option;
  Words values;
  std::optional<uint64_t> move_rate;
  bool dry_run = false;
  bool no_wait = false;
  bool clear = false;

  int settle() const {
    wait_until_settled();
    if (context_.json) print_line(Json{{"settled", true}}.dump());
    return 0;
  }

  int rebalance() const {
    Client client = context_.connect();
    const int64_t planned = client.call({"UF.REBALANCE"}).as_integer();
    if (!no_wait) wait_until_settled();
    print_line(context_.json ? Json{{"moves_planned", planned}}.dump()
                             : counted(planned, "move") + " planned");
    return 0;
  }

  // `outcome` is what has then become of the node.
  int change_nodes(const char* verb, const std::string& subject, const char* outcome) const {
    Client client = context_.connect();
    const uint64_t moves_before = count_in(status_of(client), "moves");
    std::optional<std::string> earlier_rate;
    if (move_rate && !dry_run) {
      client.call({"UF.NODE", verb, subject, "DRYRUN"});  // A mistake leaves the rate alone.
      earlier_rate = field(client.call({"UF.CONFIG", "GET"}), "move-rate").as_array().at(0).text;
      client.call({"UF.CONFIG", "SET", "move-rate", std::to_string(*move_rate)});
      output::note(
          fmt::format("move-rate is {}; unless this command waits to the end, undo that with: "
                      "ufctl config move-rate {}",
                      *move_rate, *earlier_rate));
    }
    const Reply change = dry_run ? client.call({"UF.NODE", verb, subject, "DRYRUN"})
                                 : client.call({"UF.NODE", verb, subject});
    const int64_t id = change.as_array().at(0).as_integer();
    uint64_t moves = change.as_array().at(1).as_integer();
    const bool waits = !dry_run && !no_wait;
    if (waits) {
      output::note(fmt::format(
          "node {}: {} to do; if this is interrupted they go on, and ufctl settle waits for them",
          id, counted(moves, "move")));
      wait_until_settled();
      if (earlier_rate) client.call({"UF.CONFIG", "SET", "move-rate", *earlier_rate});
      moves = std::max(count_in(status_of(client), "moves"), moves_before) - moves_before;
    }
    const Json fields = {{"node", id}, {"moves", moves}, {"dry_run", dry_run}, {"done", waits}};
    const char* tense = dry_run ? "would be" : waits ? "is" : "is being";
    const std::string text =
        fmt::format("node {} {} {}, with {}", id, tense, outcome, counted(moves, "move"));
    print_line(context_.json ? fields.dump() : text);
    return 0;
  }

  int replace() const {
    Client client = context_.connect();
    client.call({"UF.NODE", "REPLACE", address, new_address});
    if (!no_wait) wait_for_replica(client);
    print_line(context_.json ? Json{{"done", !no_wait}}.dump()
                             : fmt::format("{} {} {}", new_address,
                                           no_wait ? "is replacing" : "has replaced", address));
    return 0;
  }

  int config() const {
    if (clear && (!is_list(option.value_or("")) || !values.empty()))
      throw UsageError("--clear goes with deny-key or max-per-set alone");
    Client client = context_.connect();
    if (clear || !values.empty()) {
      Batch batch;
      batch.add({"UF.CONFIG", "SET", option.value_or("")});
      for (const std::string& value : values) batch.arg(value);
      client.run(batch).at(0).check();
    }
    print_options(backup::options_of(client));
    return 0;
  }

 private:
  static constexpr auto kProgressInterval = 200ms;

  void wait_until_settled() const {
    Client watcher = context_.connect();
    const uint64_t moves_before = count_in(status_of(watcher), "moves");
    auto settling = std::async(std::launch::async,
                               [client = context_.connect()]() mutable { client.settle(); });
    constexpr uint64_t kSteps = 1000;
    output::Progress progress("settling", kSteps, "move");
    while (settling.wait_for(kProgressInterval) != std::future_status::ready) {
      try {
        const Json status = status_of(watcher);
        const uint64_t done = std::max(count_in(status, "moves"), moves_before) - moves_before;
        const uint64_t all = done + count_in(status, "moves_pending");
        progress.update(kSteps * done / std::max<uint64_t>(1, all), done);
      } catch (const Error&) {
        break;  // The other connection reports it, unless it passes.
      }
    }
    settling.get();
  }

  void wait_for_replica(Client& client) const {
    output::Progress progress("copying", std::nullopt, "item");
    while (true) {
      const Json status = status_of(client);
      const Json replica = replica_at(status, new_address);
      if (replica.is_null())
        fail("{} is no longer part of the cluster; see ufctl status", new_address);
      const std::string state = replica.value("state", "");
      if (state == "serving" && replica_at(status, address).is_null()) return;
      if (state == "down" || state == "refused") {
        fail(ErrorKind::kUnavailable, "{} does not serve: {}; it is filled once it does",
             new_address, replica.value("problem", ""));
      }
      progress.update(0, count_in(replica, "items"));
      std::this_thread::sleep_for(kProgressInterval);
    }
  }

  void print_options(const backup::Options& options) const {
    Reply chosen = Reply::map();
    std::vector<Words> rows;
    for (const auto& [name, texts] : options) {
      if (option && name != *option) continue;
      chosen.elements.push_back(Reply::string(name));
      chosen.elements.push_back(is_list(name) ? strings(texts) : Reply::string(texts.at(0)));
      for (const std::string& text : texts)
        rows.push_back(option ? Words{text} : Words{name, text});
    }
    if (chosen.elements.empty())
      fail("there is no option {}; ufctl config lists them", quote(option.value_or("")));
    fmt::print("{}", context_.json ? as_json(chosen) + '\n' : text_table("<<", rows));
  }

  Context& context_;
};

void add_node_commands(Flags node, const std::shared_ptr<ClusterCommands>& self) {
  Flags add =
      node.command("add", "Take in a running, empty uf-storenode, and move its share to it");
  add.add("HOST:PORT", self->address, "Its address; join replicas with +").required();
  add.examples("  ufctl node add 10.0.0.14:7500 --move-rate 50000");
  add.action([self] { return self->change_nodes("ADD", self->address, "added"); });

  Flags drain = node.command("drain", "Move a node's items to the others, then drop it");
  drain.add("ID", self->node, "Its number in ufctl status").required();
  drain.examples("  ufctl node drain 2 --dry-run");
  drain.action(
      [self] { return self->change_nodes("DRAIN", std::to_string(self->node), "drained"); });

  Flags replace =
      node.command("replace", "Copy a node to an empty uf-storenode, then drop the old process");
  replace.add("OLD", self->address, "The address that goes").required();
  replace.add("NEW", self->new_address, "The address that takes its place").required();
  replace.examples("  ufctl node replace 10.0.0.12:7500 10.0.0.15:7500");
  replace.action([self] { return self->replace(); });

  for (Flags command : {add, drain}) {
    command.toggle("--dry-run", self->dry_run, "Only say how many items would move");
    command.add("--move-rate N", self->move_rate,
                "Move at most this many items a second meanwhile");
  }
  for (Flags command : {add, drain, replace})
    command.toggle("--no-wait", self->no_wait, "Return once the change is stored");
}

}  // namespace

void add_cluster_commands(Flags program, Context& context) {
  add_up_command(program, context);
  const auto self = std::make_shared<ClusterCommands>(context);
  add_node_commands(program.command("node", "Grow or shrink the cluster while it serves"), self);

  Flags settle = program.command("settle", "Wait until everything so far is written and moved");
  settle.examples("  ufctl settle");
  settle.action([self] { return self->settle(); });

  Flags rebalance =
      program.command("rebalance", "Even out the loads, and gather spread sets that fit");
  rebalance.toggle("--no-wait", self->no_wait, "Return once the moves are planned");
  rebalance.examples("  ufctl config reserve 5000000 && ufctl rebalance");
  rebalance.action([self] { return self->rebalance(); });

  Flags config = program.command("config", "Show or change the store's options while it serves");
  config.add("NAME", self->option, "An option, such as epsilon; all are shown without it");
  config.add("VALUE", self->values,
             "Its new value; for deny-key and max-per-set, the whole new list");
  config.toggle("--clear", self->clear, "Empty such a list");
  config.examples(
      "  ufctl config\n  ufctl config epsilon 0.2\n  ufctl config deny-key unknown@example.com 0");
  config.action([self] { return self->config(); });
}

}  // namespace uf::ctl
