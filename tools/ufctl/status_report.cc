#include "tools/ufctl/status_report.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "libuf/base/text.h"
#include "tools/output/progress.h"
#include "tools/ufctl/text_table.h"

namespace uf::ctl {
namespace {

using nlohmann::json;
using output::counted;
using output::with_commas;
using Rows = std::vector<std::vector<std::string>>;

constexpr double kBytesPerMib = 1 << 20;

std::string text(const json& object, const char* name) { return object.value(name, ""); }
uint64_t number(const json& object, const char* name) { return object.value(name, uint64_t{0}); }

std::string state_of(const json& status) {
  std::string state = text(status, "state");
  if (state == "serving") state += status.at("settled") ? ", settled" : ", not settled";
  if (state == "standby" && !text(status, "leader").empty())
    return "standby; the leader is " + text(status, "leader");
  if (const std::string reason = text(status, "reason"); !reason.empty()) state += ": " + reason;
  size_t down = 0;
  size_t damaged = 0;
  for (const json& node : status.at("nodes")) {
    down += !node.at("up").get<bool>();
    damaged += std::ranges::any_of(
        node.at("replicas"), [](const json& replica) { return replica.value("damaged", false); });
  }
  if (down != 0) state += fmt::format("; {} down", counted(down, "node"));
  if (damaged != 0) state += fmt::format("; {} damaged", counted(damaged, "node"));
  return state;
}

std::string moves_of(const json& status) {
  std::string line = fmt::format(
      "{} done, {} pending, {} planned", with_commas(number(status, "moves")),
      with_commas(number(status, "moves_pending")), with_commas(number(status, "moves_planned")));
  if (const uint64_t rate = number(status, "move_rate"))
    line += fmt::format(", at most {} a second", with_commas(rate));
  return line;
}

void describe_cache(const json& status, Rows& rows) {
  if (!status.contains("resident_keys")) return;  // A router of version 0.1.0 has no cache.
  std::string keys =
      fmt::format("{} resident, {} dirty", counted(number(status, "resident_keys"), "key"),
                  with_commas(number(status, "dirty_keys")));
  if (status.value("writing_back", false)) keys += ", writing back";
  rows.push_back({"cache", keys});
  rows.push_back({"cache size", fmt::format("{:.1f} of {:.1f} MiB, {}",
                                            number(status, "cache_bytes") / kBytesPerMib,
                                            number(status, "cache_limit_bytes") / kBytesPerMib,
                                            counted(number(status, "evictions"), "eviction"))});
  if (const uint64_t named = number(status, "keys_named")) {
    // Keys are looked up before their commands run, so the misses can be ahead.
    const uint64_t hits = named - std::min(named, number(status, "cache_misses"));
    rows.push_back(
        {"hit rate", fmt::format("{:.1f}% of {}", 100.0 * hits / named, counted(named, "key"))});
  }
}

void describe_edges_and_rules(const json& status, Rows& rows) {
  if (status.value("keep_edges", false))
    rows.push_back(
        {"edges", status.at("mending_edges") ? "kept; the older sets are getting theirs" : "kept"});
  std::string rules;
  for (const std::string rule : status.value("max_per_set", json::array()))
    rules += printable(rule) + "; ";
  if (rules.empty()) return;
  const json& breakers = status.at("rule_breakers");
  rows.push_back(
      {"max per set",
       rules + (breakers.is_null() ? "counting the sets above that"
                                   : counted(breakers.get<uint64_t>(), "set") + " above that")});
}

void describe_store(const json& status, Rows& rows) {
  const uint64_t bound = number(status, "lower_bound");
  rows.insert(
      rows.end(),
      {{"items", fmt::format("{} in {}, {} spread", with_commas(number(status, "items")),
                             counted(number(status, "sets"), "set"),
                             with_commas(number(status, "spread_sets")))},
       {"capacity",
        fmt::format("{} a node (epsilon {}, reserve {})",
                    counted(number(status, "capacity"), "item"), status.value("epsilon", 0.0),
                    with_commas(number(status, "reserve")))},
       {"policy", fmt::format("{}, phase {}, {}", text(status, "policy"), text(status, "phase"),
                              counted(number(status, "rebalances"), "rebalance"))},
       {"moves", moves_of(status)},
       {"lower bound", counted(bound, "move")}});
  if (bound != 0)
    rows.back()[1] += fmt::format(" since the nodes last changed; all moves are {:.2f} times that",
                                  1.0 * number(status, "moves") / bound);
  if (const uint64_t searches = number(status, "failed_searches"))
    rows.push_back(
        {"packing", fmt::format("the search ran out of steps {}", counted(searches, "time"))});
  describe_edges_and_rules(status, rows);
  describe_cache(status, rows);
  if (const uint64_t bytes = number(status, "backlog_bytes"))
    rows.push_back({"backlog", counted(bytes, "byte") + " in the journal"});
  uint64_t refusals = 0;
  for (const json& count : status.at("refusals")) refusals += count.get<uint64_t>();
  if (refusals != 0)
    rows.push_back({"refusals", with_commas(refusals) + "; ufctl refusals lists the latest"});
}

void describe_node(const json& node, Rows& rows, Rows& problems) {
  const uint64_t items = number(node, "items");
  const uint64_t capacity = number(node, "capacity");
  const std::string id = std::to_string(number(node, "id"));
  const json& replicas = node.at("replicas");
  const char* state = !node.at("up") ? "DOWN" : node.at("draining") ? "draining" : "up";
  const uint64_t percent = capacity == 0 ? 0 : 100 * items / capacity;
  rows.push_back(
      {id, replicas.size() == 1 ? text(node, "address") : counted(replicas.size(), "replica"),
       state, with_commas(items), with_commas(capacity),
       fmt::format("{} {:3}%", text_bar(items, capacity), percent)});
  for (const json& replica : replicas) {
    const std::string address = text(replica, "address");
    if (replicas.size() > 1)
      rows.push_back({"", address, replica.at("leading") ? "leading" : text(replica, "state"),
                      with_commas(number(replica, "items"))});
    if (const std::string problem = text(replica, "problem"); !problem.empty())
      problems.push_back({fmt::format("node {} at {}: {}", id, address, problem)});
  }
}

}  // namespace

std::string status_report(std::string_view status_json) {
  const auto status = json::parse(status_json);
  Rows summary = {{"state", state_of(status)}};
  if (status.contains("items")) describe_store(status, summary);
  std::string report = text_table("<<", summary);
  Rows nodes = {{"NODE", "ADDRESS", "STATE", "ITEMS", "CAPACITY", "LOAD"}};
  Rows problems;
  for (const auto& node : status.at("nodes")) describe_node(node, nodes, problems);
  if (nodes.size() > 1) report += '\n' + text_table("><<>><", nodes);
  if (!problems.empty()) report += '\n' + text_table("<", problems);
  return report;
}

}  // namespace uf::ctl
