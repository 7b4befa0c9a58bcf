#include "tests/simulation/workloads.h"

#include <algorithm>

namespace uf::simulation {
namespace {

constexpr size_t kMaxNodesInARun = 7;

}  // namespace

Workloads::Workloads(Deployment& deployment)
    : deployment_(deployment),
      scenario_(deployment.scenario),
      random_(deployment.world.random),
      requests_per_transaction_(random_.one_of<uint64_t>({0, 5, 20})),
      unions_per_stray_(random_.one_of<uint64_t>({0, 10, 40})) {
  // A refusal for capacity is not the model's to predict, and cannot be told apart in a batch.
  kinds_ = {{"unions", 40, &Workloads::unions, !scenario_.may_refuse}};
  for (const Kind& kind : std::initializer_list<Kind>{
           {"additions", 20, &Workloads::additions, false},
           {"values", 30, &Workloads::values, true},
           {"deletions", 10, &Workloads::deletions, true},
           {"splits", 10, &Workloads::splits, true},
           {"finds", 15, &Workloads::finds, true},
           {"value reads", 25, &Workloads::value_reads, true},
           {"index", 15, &Workloads::index, true},
           {"feed", 4, &Workloads::feed, false},
           {"options", 2, &Workloads::options, false},
           {"upkeep", 3, &Workloads::upkeep, false},
           {"node changes", 3, &Workloads::node_changes, false},
       }) {
    if (!random_.one_in(3)) kinds_.push_back(kind);
  }
  const auto add_if = [&](bool condition, const Kind& kind) {
    if (condition && !random_.one_in(5)) kinds_.push_back(kind);
  };
  add_if(!scenario_.may_refuse && (scenario_.may_have_rules || scenario_.may_keep_edges),
         {"joins", 25, &Workloads::joins, true});
  // Nodes that stand at different moments may know of a pair on only one side.
  add_if(scenario_.may_have_rules && scenario_.rebuild != Scenario::Rebuild::kUnsettled,
         {"forbidden pairs", 10, &Workloads::forbidden_pairs, true});
  add_if(scenario_.may_keep_edges, {"retractions", 15, &Workloads::retractions, true});
  add_if(scenario_.may_keep_edges, {"explanations", 15, &Workloads::explanations, true});
}

std::string Workloads::text() const {
  std::string text;
  for (const Kind& kind : kinds_) text += fmt::format("{}{}", text.empty() ? "" : ", ", kind.name);
  return text;
}

const Workloads::Kind& Workloads::draw_kind() {
  constexpr uint64_t kHighestWeight = 40;
  while (true) {
    const Kind& kind = random_.pick(kinds_);
    if (random_.below(kHighestWeight) < kind.weight) return kind;
  }
}

Request Workloads::next() {
  const Kind& first = draw_kind();
  Request request = {(this->*first.make)()};
  if (!first.fits_in_transaction || !random_.one_in(requests_per_transaction_)) return request;
  for (size_t left = random_.between(1, 6); left > 0; --left) {
    if (const Kind& kind = draw_kind(); kind.fits_in_transaction)
      request.push_back((this->*kind.make)());
  }
  return request;
}

std::string Workloads::key() { return key_name(random_.below(scenario_.keys)); }

// No two are alike, unless they are empty. A few are too large to be kept with their set.
std::string Workloads::value() {
  if (random_.one_in(20)) return "";
  const size_t padding = random_.one_in(60) ? 4096 : random_.one_of<size_t>({0, 0, 5, 30});
  return fmt::format("v{}", ++values_made_) + std::string(padding, '.');
}

Line Workloads::with_keys(const char* command, size_t most) {
  Line line = {command};
  for (size_t left = random_.between(1, most); left > 0; --left) line.push_back(key());
  return line;
}

Line Workloads::unions() {
  const bool in_pairs = !scenario_.may_refuse && random_.one_in(5);
  Line line = {in_pairs ? "UF.MUNION" : "UF.UNION"};
  const uint64_t group = random_.below(scenario_.groups);
  size_t left =
      in_pairs ? 2 * random_.between(1, 3) : random_.one_of<size_t>({1, 2, 2, 2, 2, 3, 5});
  for (; left > 0; --left) {
    const uint64_t number = random_.below(scenario_.keys);
    const uint64_t in_group = number - number % scenario_.groups + group;
    line.push_back(key_name(in_group < scenario_.keys ? in_group : group % scenario_.keys));
  }
  if (random_.one_in(before_rebuild ? 2 : unions_per_stray_)) line.back() = key();
  return line;
}

Line Workloads::additions() { return {"UF.ADD", key()}; }

Line Workloads::values() {
  if (!random_.one_in(4)) return {"SET", key(), value()};
  Line line = {"MSET"};
  for (size_t left = random_.between(1, 6); left > 0; --left)
    line.insert(line.end(), {key(), value()});
  return line;
}

Line Workloads::deletions() {
  if (random_.one_in(8)) return {"UF.DELSET", key()};
  return with_keys("DEL", random_.one_in(10) ? 12 : 2);
}

Line Workloads::joins() {
  Line line = unions();
  line[0] = "KEYS";
  if (random_.one_in(3)) line.insert(line.begin(), {"SCORE", random_.one_of({"0.5", "-2"})});
  // The long one does not fit in a node's page.
  const std::string label =
      random_.one_in(10) ? std::string(kMaxLabelBytes, 'c') : random_.one_of({"a", "b"});
  line.insert(line.begin(), {"UF.JOIN", "LABEL", label});
  return line;
}

Line Workloads::forbidden_pairs() {
  const auto& pairs = deployment_.history.latest().model.forbidden;
  if (pairs.empty() || !random_.one_in(3)) return {"UF.FORBID", key(), key()};
  const auto& [a, b] =
      *std::next(pairs.begin(), static_cast<ptrdiff_t>(random_.below(pairs.size())));
  return {"UF.ALLOW", a, b};
}

// Mostly the ends of an edge.
std::pair<std::string, std::string> Workloads::neighbours() {
  const std::vector<Model::Edge>& edges = deployment_.history.latest().model.edges;
  if (edges.empty() || random_.one_in(5)) return {key(), key()};
  const Model::Edge& edge = random_.pick(edges);
  return {edge.older, edge.younger};
}

Line Workloads::retractions() {
  const auto [a, b] = neighbours();
  if (random_.one_in(4)) return {"UF.DETACH", a};
  if (random_.one_in(2)) return {"UF.RETRACT", b, a};
  return {"UF.RETRACT", a, b, "LABEL", random_.one_of({"", "a", "(unrecorded)"})};
}

Line Workloads::explanations() {
  const std::string from = key();
  const Line members = deployment_.history.latest().model.members(from);
  if (random_.one_in(2)) return {"UF.EDGES", from, "COUNT", "100000"};
  return {"UF.WHY", from, members.empty() || random_.one_in(5) ? key() : random_.pick(members)};
}

Line Workloads::splits() {
  Line line = {"UF.SPLIT", key()};
  for (const std::string& member : deployment_.history.latest().model.members(line[1])) {
    if (random_.one_in(3)) line.push_back(member);
  }
  return line;
}

Line Workloads::finds() {
  if (random_.one_in(10)) return {"DBSIZE"};
  if (random_.one_in(10)) return {"UF.EXPORT", "0"};
  if (random_.one_in(5)) return {"UF.SAME", key(), key()};
  if (random_.one_in(4)) return with_keys("UF.MFIND", 6);
  return {random_.one_of({"UF.FIND", "UF.SIZE", "UF.MEMBERS", "EXISTS"}), key()};
}

Line Workloads::value_reads() {
  if (random_.one_in(4)) return {"UF.MEMBERS", key(), "WITHVALUES"};
  return random_.one_in(3) ? with_keys("MGET", 8) : Line{"GET", key()};
}

Line Workloads::index() {
  Line line = {random_.one_of({"UF.INDEX.GET", "UF.INDEX.SET", "UF.INDEX.ADD"})};
  for (size_t left = random_.between(1, 3); left > 0; --left) {
    line.push_back(index_key_name(random_.below(kIndexKeys)));
    if (test::is_write(line)) line.push_back(value());
  }
  return line;
}

Line Workloads::feed() {
  const Model& model = deployment_.history.latest().model;
  const uint64_t back = random_.between(0, std::min<size_t>(model.events.size(), 10));
  return {"UF.CHANGES", random_.one_in(3) ? "0" : std::to_string(model.end_of_feed() - back)};
}

Line Workloads::options() {
  const char* name = random_.pick(kOptionNames);
  Line line = {"UF.CONFIG", "SET", name, draw_option(random_, scenario_, name)};
  std::erase(line, "");
  return line;
}

Line Workloads::upkeep() {
  return {random_.one_of({"UF.SETTLE", "UF.VERIFY", "UF.REBALANCE", "UF.PURGE"})};
}

// Mostly a new machine, but also one that is or was a member.
std::string Workloads::spare_address() {
  Network& network = deployment_.network;
  return (random_.one_in(3) ? random_.pick(network.hosts) : network.add_host()).address;
}

Line Workloads::node_changes() {
  if (before_rebuild) return upkeep();
  const std::vector<Replicas>& members = deployment_.members();
  if (random_.one_in(4))
    return {"UF.NODE", "REPLACE", random_.pick(random_.pick(members)), spare_address()};
  if (random_.one_in(2) || members.size() >= kMaxNodesInARun)
    return {"UF.NODE", "DRAIN", std::to_string(random_.between(0, members.size()))};
  Replicas replicas = deployment_.add_hosts(scenario_.replicas - 1);
  replicas.push_back(spare_address());
  return {"UF.NODE", "ADD", node_list_text({replicas})};
}

}  // namespace uf::simulation
