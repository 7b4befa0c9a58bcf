#include "tools/simulate/live.h"

#include <nlohmann/json.hpp>

#include "libuf/base/check.h"
#include "tools/simulate/simulation.h"

namespace uf::simulate {
namespace {

nlohmann::json status_of(Client& store) {
  return nlohmann::json::parse(store.call({"UF.STATUS"}).as_string());
}

void add_items(Client& store, const std::vector<NodeId>& origins) {
  constexpr size_t kBatchItems = 10'000;
  Batch batch;
  for (size_t item = 0; item < origins.size(); ++item) {
    batch.add({"UF.ADD", std::to_string(item), "NODE", std::to_string(index(origins[item]))});
    if (batch.size() < kBatchItems && item + 1 < origins.size()) continue;
    for (const Reply& reply : store.run(batch)) reply.check();
    batch.clear();
  }
  store.settle();
}

}  // namespace

LiveCounts feed(Client& store, const Trace& trace, uint64_t batch) {
  const nlohmann::json empty = status_of(store);
  if (const uint64_t items = empty.at("items"); items > 0) {
    fail("the store holds {} keys; a trace can be fed only to an empty one", items);
  }
  // First, because it also finds a trace that does not suit the store.
  const Result simulated =
      replay(trace, {parse_policy(empty.at("policy").get<std::string>()), empty.at("nodes").size(),
                     empty.at("epsilon"), empty.at("reserve").get<uint64_t>()});

  add_items(store, trace.origins);
  const nlohmann::json before = status_of(store);
  Client::Pairs pairs;
  for (const Union& next : trace.unions) {
    pairs.emplace_back(std::to_string(next.first), std::to_string(next.second));
    if (pairs.size() < batch && &next != &trace.unions.back()) continue;
    for (const Reply& reply : store.unite_pairs(pairs)) reply.check();
    store.settle();
    pairs.clear();
  }
  const nlohmann::json after = status_of(store);
  const auto rise = [&](const char* counter) {
    return after.at(counter).get<uint64_t>() - before.at(counter).get<uint64_t>();
  };
  return {batch,         simulated.moves(),     rise("moves_planned"),
          rise("moves"), rise("node_messages"), rise("node_bytes")};
}

}  // namespace uf::simulate
