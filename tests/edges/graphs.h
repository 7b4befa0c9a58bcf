#pragma once

#include <nlohmann/json.hpp>
#include <set>

#include "tests/store/fixture.h"

namespace uf::test {

inline const StoreOptions kKeepEdges{.keep_edges = true};

// Such as "a b login 0.5".
inline std::string brief(const Edge& edge) {
  std::string text = edge.a + ' ' + edge.b;
  if (!edge.label.empty()) text += ' ' + edge.label;
  return edge.score ? text + ' ' + nlohmann::json(*edge.score).dump() : text;
}

inline Words brief(const std::vector<Edge>& edges) {
  Words texts;
  for (const Edge& edge : edges) texts.push_back(brief(edge));
  return texts;
}

inline std::vector<Edge> all_edges(Client& client, const std::string& key,
                                   size_t page_size = 1000) {
  std::vector<Edge> edges;
  uint64_t cursor = 0;
  do {
    const Page<Edge> page = client.edges(key, cursor, page_size);
    REQUIRE(page.entries.size() <= page_size);
    edges.insert(edges.end(), page.entries.begin(), page.entries.end());
    cursor = page.cursor;
  } while (cursor != 0);
  return edges;
}

// Of the whole store, with their times.
inline std::multiset<std::string> edges_in_store(Client& client) {
  std::multiset<std::string> texts;
  for (const auto& [key, name] : exported_names(client)) {
    if (key != name) continue;
    for (const Edge& edge : all_edges(client, key))
      texts.insert(brief(edge) + " at " + std::to_string(edge.milliseconds));
  }
  return texts;
}

// Joins each key to the one before.
inline void make_chain(Client& client, const Client::Keys& keys, const std::string& label = "") {
  Batch joins;
  for (size_t i = 1; i < keys.size(); ++i)
    joins.add({"UF.JOIN", "LABEL", label, "KEYS", keys[i - 1], keys[i]});
  for (const Reply& reply : client.run(joins)) reply.check();
}

}  // namespace uf::test
