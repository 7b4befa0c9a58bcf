#include <uf/embedded.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/output/progress.h"
#include "tools/simulate/pairs.h"
#include "tools/simulate/plots.h"
#include "tools/simulate/report.h"
#include "tools/simulate/workloads.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/temporary_directory.h"

namespace uf::ctl {
namespace {

using simulate::Axis;
using simulate::Result;
using simulate::Run;
using simulate::Scenario;
using simulate::Workload;

struct SimulateFlags {
  std::optional<std::string> trace;
  std::optional<std::string> workload;
  std::optional<std::string> pairs;
  std::optional<std::string> policy;
  std::optional<uint64_t> items;
  std::optional<uint64_t> live;
  bool distributed = false;
  uint64_t seed = 1;
  double alpha = 10;
  std::optional<std::string> sweep;
  std::optional<std::string> plots;
  std::optional<std::string> save_trace;
  input::InputOptions text;
  input::PairOptions pair_options;

  bool is_reference() const { return workload == "reference"; }
  bool is_adversary() const { return workload && workload->starts_with("adversary:"); }
};

void check_usage(const SimulateFlags& flags) {
  if (flags.trace.has_value() + flags.workload.has_value() + flags.pairs.has_value() != 1) {
    throw UsageError("give one of a TRACE file, --pairs FILE and --workload NAME");
  }
  if (flags.items && !flags.workload) throw UsageError("--items goes with --workload");
  if (flags.is_reference() && (flags.sweep || flags.plots)) {
    throw UsageError("--sweep and --plots take a single workload, and reference is ten");
  }
  if ((flags.save_trace || flags.live) &&
      (flags.pairs || flags.is_reference() || flags.is_adversary())) {
    throw UsageError(
        "--save-trace and --live take a trace, or a planted, clusters or dodge workload");
  }
  if (flags.live && (flags.sweep || flags.plots)) {
    throw UsageError("--live makes one run; leave out --sweep and --plots");
  }
  if (flags.distributed && flags.live) {
    throw UsageError("a real store has a router and no --distributed mode; leave out --live");
  }
  if (flags.distributed && flags.pairs) {
    throw UsageError("--distributed needs each item's starting node; give a TRACE or --workload");
  }
}

std::vector<Policy> chosen_policies(const std::optional<std::string>& names, bool distributed) {
  const char* const defaults = distributed ? "paper" : "adaptive,paper,small-large-rebalance";
  std::vector<Policy> policies;
  for (const std::string& name : split_at(names.value_or(defaults), ',')) {
    try {
      policies.push_back(parse_policy(name));
    } catch (const Error& error) {
      throw UsageError(std::string(error.message()));
    }
    if (distributed && policies.back() != Policy::kPaper &&
        policies.back() != Policy::kPaperExact) {
      throw UsageError(fmt::format("--distributed runs paper or paper-exact, not {}", name));
    }
  }
  return policies;
}

// Sets the scenario's defaults to suit them.
std::vector<Workload> chosen_workloads(const SimulateFlags& flags, Scenario& scenario) {
  if (flags.trace) {
    simulate::Trace trace = simulate::read_trace(*input::open_bytes(*flags.trace));
    scenario.settings.nodes = trace.nodes();
    return {simulate::recorded_workload(*flags.trace, std::move(trace))};
  }
  if (flags.pairs) {
    scenario.settings.nodes = 4;  // As in a new store.
    return {simulate::recorded_workload(
        *flags.pairs, simulate::read_pairs(*flags.pairs, flags.text, flags.pair_options))};
  }
  if (flags.is_adversary()) scenario.settings.nodes = 2;
  if (flags.workload && !flags.is_reference()) {
    return {simulate::named_workload(*flags.workload, flags.seed)};
  }
  std::vector<Workload> workloads;
  workloads.reserve(simulate::kReferenceWorkloads.size());
  for (const std::string_view name : simulate::kReferenceWorkloads) {
    workloads.push_back(simulate::named_workload(std::string(name), flags.seed));
  }
  return workloads;
}

void write_file(const std::filesystem::path& path, const std::string& contents) {
  std::ofstream file(path, std::ios::binary);
  file << contents;
  file.close();
  if (!file) fail("cannot write {}: {}", printable(path.string()), std::strerror(errno));
  output::note("wrote " + printable(path.string()));
}

void write_plots(const std::filesystem::path& folder, const Workload& workload,
                 const Scenario& scenario, std::span<const Policy> policies) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail("cannot make the folder {}: {}", printable(folder.string()), error.message());
  for (const Result& result : workload.run(scenario, policies)) {
    write_file(folder / fmt::format("loads-{}.svg", name_of(result.settings.policy)),
               simulate::plot_loads(workload.name, result));
  }
  for (const Axis axis : simulate::kAxes) {
    if (!can_sweep(workload, axis)) continue;
    write_file(folder / fmt::format("ratio-{}.svg", name_of(axis)),
               plot_ratios(workload.name, axis, sweep(workload, scenario, axis, policies)));
  }
}

std::vector<Result> measure(const SimulateFlags& flags, const Workload& workload,
                            const Scenario& scenario, std::span<const Policy> policies) {
  for (const Axis axis : simulate::kAxes) {
    if (name_of(axis) != flags.sweep) continue;
    if (!can_sweep(workload, axis)) {
      throw UsageError(fmt::format("this input fixes its {}; sweep epsilon", name_of(axis)));
    }
    return sweep(workload, scenario, axis, policies);
  }
  return workload.run(scenario, policies);
}

simulate::LiveCounts run_live(const simulate::Trace& trace, uint64_t batch,
                              const simulate::Settings& settings, Context& context) {
  if (context.addresses || context.data) {
    Client client = context.connect();
    return feed(client, trace, batch);
  }
  StoreOptions options = context.store_flags.options();
  options.policy = name_of(settings.policy);
  options.reserve = settings.reserve.value_or(trace.origins.size());
  const TemporaryDirectory directory;
  EmbeddedStore store(directory.path(), options, settings.nodes);
  Client client = store.client();
  return feed(client, trace, batch);
}

int run_simulation(const SimulateFlags& flags, Context& context) {
  constexpr uint64_t kDefaultItems = 131'072;
  check_usage(flags);
  const StoreOptions options = context.store_flags.options();
  const std::vector<Policy> policies =
      chosen_policies(flags.policy ? flags.policy : options.policy, flags.distributed);
  Scenario scenario{flags.items.value_or(kDefaultItems), {}};
  const std::vector<Workload> workloads = chosen_workloads(flags, scenario);
  simulate::Settings& settings = scenario.settings;
  settings.nodes = placement::first_nodes(context.nodes.value_or(settings.nodes)).size();
  settings.epsilon = options.epsilon.value_or(settings.epsilon);
  settings.reserve = options.reserve;
  settings.distributed = flags.distributed;

  if (flags.save_trace) write_file(*flags.save_trace, format_trace(workloads[0].trace(scenario)));
  if (flags.live) {
    if (flags.policy && (policies.size() > 1 || context.addresses || context.data)) {
      throw UsageError("--live runs one policy, and a store that you name keeps its own");
    }
    settings.policy = policies[0];
    std::cout << format_live(run_live(workloads[0].trace(scenario), *flags.live, settings, context),
                             context.json);
    return 0;
  }

  std::vector<Run> runs;
  for (const Workload& workload : workloads) {
    for (Result& result : measure(flags, workload, scenario, policies)) {
      runs.push_back({workload.name, std::move(result)});
    }
  }
  if (context.json) {
    std::cout << format_json(runs, flags.alpha);
  } else if (flags.is_reference()) {
    std::cout << format_comparison(runs, policies.size());
  } else {
    std::cout << format_table(runs, flags.alpha);
  }
  if (!std::cout.flush()) fail("cannot write to standard output");

  if (flags.plots) write_plots(*flags.plots, workloads[0], scenario, policies);
  return 0;
}

}  // namespace

void add_simulate_commands(Flags program, Context& context) {
  const auto flags = std::make_shared<SimulateFlags>();
  flags->text.notes = output::note;
  Flags command = program.command("simulate", "Compare placement policies, without a store");
  command.add("TRACE", flags->trace,
              "A trace: the item count, a line of starting nodes, then \"u v\" for each union");
  command.add("--pairs FILE", flags->pairs, "Your own pairs, read as import reads them");
  command.add(
      "--workload NAME", flags->workload,
      "planted:FRACTION:ORDER (random, doubling or grow), clusters, dodge, adversary:epsilon, "
      "adversary:doubling, or reference for a table of ten");
  command.add("--policy P,...", flags->policy,
              "One or more of adaptive, paper, paper-exact, small-large-rebalance and majority");
  command.toggle("--distributed", flags->distributed,
                 "Let the nodes run the paper policy among themselves, and count their messages");
  command.add("--items N", flags->items, "The workload's item count [131072]");
  command.add("--seed N", flags->seed, "Picks an instance of the workload");
  command.add("--alpha", flags->alpha, "What a move costs, if a union across nodes costs 1")
      .within(0, 1e9);
  command.add("--sweep", flags->sweep, "Try several values of this")
      .one_of({"items", "epsilon", "nodes"});
  command.add("--plots DIR", flags->plots, "Draw the ratios and loads as SVG files here");
  command.add("--save-trace FILE", flags->save_trace, "Write the workload as a trace");
  command
      .add("--live BATCH", flags->live,
           "Feed the unions, this many at a time, to a real store: a temporary one, or an empty "
           "one named by --connect")
      .within(1, 500'000);
  input::add_pair_flags(command, flags->pair_options);
  input::add_input_flags(command, flags->text);
  command.examples(
      "ufctl simulate --pairs matches.csv --nodes 8 --sweep epsilon\n"
      "ufctl simulate --workload planted:0.05:random --plots plots\n"
      "ufctl simulate --workload reference --policy adaptive,paper,majority\n"
      "ufctl simulate --workload reference --policy paper --distributed\n"
      "ufctl simulate trace.txt --nodes 8 --epsilon 0.1 --policy paper-exact --json");
  command.action([flags, &context] { return run_simulation(*flags, context); });
}

}  // namespace uf::ctl
