#include "tools/import/store_facts.h"

#include <nlohmann/json.hpp>

#include "libuf/wire/edges.h"

namespace uf::import {
namespace {

nlohmann::json read_status(Client& client) {
  client.call({"UF.READY"});  // A standby or starting router would answer with no figures.
  return nlohmann::json::parse(client.call({"UF.STATUS"}).as_string());
}

uint64_t largest_set_size(Client& client) {
  const Reply top = client.call({"UF.SETS", "TOP", "1"});
  const std::vector<Reply>& sets = top.as_array().at(0).as_array();  // Each is name, size, node.
  return sets.empty() ? 0 : sets[0].as_array().at(1).as_integer();
}

}  // namespace

StoreFacts read_facts(Client& client) {
  const nlohmann::json status = read_status(client);
  return {.keys = status.at("items"),
          .may_refuse = status.at("oversize") == "refuse" || status.at("max_set_size") != 0 ||
                        status.at("deny_keys") != 0 || status.at("deny_placeholders") == true,
          .denies_placeholders = status.at("deny_placeholders"),
          .has_rules = status.value("has_rules", false),
          .keeps_edges = status.value("keep_edges", false),
          .feed_cursor = status.at("feed_cursor").dump()};
}

void check_edge_label(const StoreFacts& store, std::string_view label) {
  check_keeps_edges(store.keeps_edges);
  check_label(label);
}

SetCounts count_sets(Client& client) {
  const nlohmann::json status = read_status(client);
  return {.keys = status.at("items"),
          .sets = status.at("sets"),
          .largest = largest_set_size(client),
          .spread_sets = status.at("spread_sets")};
}

}  // namespace uf::import
