#include "tools/import/store_facts.h"

#include <nlohmann/json.hpp>

namespace uf::import {

StoreFacts read_facts(Client& client) {
  client.call({"UF.READY"});  // A standby or starting router would answer with no figures.
  const auto status = nlohmann::json::parse(client.call({"UF.STATUS"}).as_string());
  return {.keys = status.at("items"),
          .sets = status.at("sets"),
          .spread_sets = status.at("spread_sets"),
          .may_refuse = status.at("oversize") == "refuse" || status.at("max_set_size") != 0 ||
                        status.at("deny_keys") != 0 || status.at("deny_placeholders") == true,
          .denies_placeholders = status.at("deny_placeholders"),
          .feed_cursor = status.at("feed_cursor").dump()};
}

uint64_t largest_set_size(Client& client) {
  const Reply top = client.call({"UF.SETS", "TOP", "1"});
  const std::vector<Reply>& sets = top.as_array().at(0).as_array();  // Each is name, size, node.
  return sets.empty() ? 0 : sets[0].as_array().at(1).as_integer();
}

}  // namespace uf::import
