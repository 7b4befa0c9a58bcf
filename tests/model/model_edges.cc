// The model's edges and rules: one list of edges, searched from end to end for everything.

#include <uf/limits.h>

#include <algorithm>
#include <utility>

#include "tests/model/model.h"

namespace uf::test {
namespace {

constexpr const char* kUnrecorded = "(unrecorded)";

bool has(const Line& keys, const std::string& key) { return std::ranges::count(keys, key) > 0; }

bool is_between(const Model::Edge& edge, const std::string& a, const std::string& b) {
  return std::minmax(edge.older, edge.younger) == std::minmax(a, b);
}

// The model has no clock, so it leaves the time out.
Reply without_time(Reply edge) {
  if (edge.elements.size() == 5 && edge.elements[3].type == Reply::Type::kInteger)
    edge.elements[3] = Reply::nil();
  return edge;
}

// The model's answer is the path's length, and all the edges of the set.
bool is_shortest_path(const Line& line, const Reply& modelled, const Reply& path) {
  const std::vector<Reply>& edges = modelled.elements[1].elements;
  std::string at = line[1];
  for (const Reply& step : path.elements) {
    Reply edge = without_time(step);
    if (edge.elements.size() != 5 ||
        std::exchange(at, edge.elements[1].text) != edge.elements[0].text)
      return false;
    if (std::ranges::count(edges, edge) == 0) std::swap(edge.elements[0], edge.elements[1]);
    if (std::ranges::count(edges, edge) == 0) return false;
  }
  return path.type == Reply::Type::kArray && at == line[2] &&
         std::ssize(path.elements) == modelled.elements[0].number;
}

bool is_alike(const Reply& modelled, const Reply& reply) {
  if (modelled.is_error()) return reply.is_error() && reply.text.starts_with(modelled.text);
  return modelled.type == reply.type && modelled.number == reply.number &&
         modelled.text == reply.text &&
         std::ranges::equal(modelled.elements, reply.elements, is_alike);
}

}  // namespace

bool agrees(const Line& line, const Reply& modelled, const Reply& reply) {
  if (modelled.type != Reply::Type::kArray) return is_alike(modelled, reply);
  if (line[0] == "UF.WHY") return is_shortest_path(line, modelled, reply);
  if (line[0] != "UF.EDGES" || reply.elements.size() != 2) return is_alike(modelled, reply);
  Reply page = reply;
  for (Reply& edge : page.elements[1].elements) edge = without_time(edge);
  return is_alike(modelled, page);
}

bool is_on_edges(const Line& line) {
  return has({"UF.JOIN", "UF.FORBID", "UF.ALLOW", "UF.WHY", "UF.EDGES", "UF.RETRACT", "UF.DETACH",
              "UF.RETRACTALL"},
             line[0]);
}

void Model::set_option(const std::string& name, const std::string& value) {
  options[name] = value;
  if (option("keep-edges") != "true") {
    records_edges = records_edges && !items.empty();
  } else if (!std::exchange(records_edges, true)) {
    for (const auto& [key, item] : items) add_edge({members(key)[0], key, kUnrecorded});
  }
}

// UF.RETRACTALL goes through the whole store here, and answers with its two counts.
Reply Model::run_on_edges(const std::string& name, const Line& args) {
  if (name == "UF.JOIN") return join(args);
  if (name == "UF.FORBID") return forbid(args[0], args[1]);
  if (name == "UF.ALLOW") {
    forbidden.erase({args[1], args[0]});
    return Reply::integer(static_cast<int64_t>(forbidden.erase({args[0], args[1]})));
  }
  if (option("keep-edges") != "true") return refusal(ErrorKind::kInvalid);
  if (name == "UF.WHY") return why(args[0], args[1]);
  if (name == "UF.EDGES") return Reply::array({Reply::string("0"), edges_of(args[0])});
  const auto [taken, new_sets] = retract([&](const Edge& edge) {
    if (name == "UF.RETRACTALL") return edge.label == args[0];
    if (name == "UF.DETACH") return edge.older == args[0] || edge.younger == args[0];
    return is_between(edge, args[0], args[1]) && (args.size() == 2 || edge.label == args[3]);
  });
  const auto more = static_cast<int64_t>(new_sets);
  if (name == "UF.DETACH") return Reply::integer(items.contains(args[0]) ? 1 + more : 0);
  if (name == "UF.RETRACT") return Reply::integer(taken > 0 ? 1 + more : 0);
  return Reply::array({Reply::integer(static_cast<int64_t>(taken)), Reply::integer(more)});
}

bool Model::breaks_a_rule(const std::vector<Line>& parts) const {
  const std::string rule = option("max-per-set");
  const size_t sign = rule.find('=');
  const auto is_counted = [&](const std::string& key) {
    return !rule.empty() && key.starts_with(rule.substr(0, sign) + ':');
  };
  int64_t allowed = rule.empty() ? 0 : std::stoll(rule.substr(sign + 1));
  Line all;
  for (const Line& part : parts) {
    allowed = std::max(allowed, std::ranges::count_if(part, is_counted));
    all.insert(all.end(), part.begin(), part.end());
  }
  return std::ranges::count_if(all, is_counted) > allowed ||
         std::ranges::any_of(forbidden, [&](const auto& pair) {
           return has(all, pair.first) && has(all, pair.second);
         });
}

Reply Model::join(const Line& args) {
  Edge like;
  auto word = args.begin();
  for (; *word != "KEYS"; word += 2)
    (*word == "LABEL" ? like.label : like.score.emplace()) = word[1];
  const std::string& first = word[1];
  Reply left_out = Reply::array();
  create(first);
  for (const std::string& key : Line(word + 2, args.end())) {
    if (!unite({first, key}, like).is_error()) continue;
    create(key);
    if (std::ranges::count(left_out.elements, Reply::string(key)) == 0)
      left_out.elements.push_back(Reply::string(key));
  }
  return Reply::array({name_of(first), left_out});
}

Reply Model::forbid(const std::string& a, const std::string& b) {
  if (a == b || has(members(a), b)) return refusal(ErrorKind::kInvalid);
  create(a);
  create(b);
  forbidden.emplace(b, a);
  return Reply::integer(forbidden.emplace(a, b).second ? 1 : 0);
}

void Model::add_edge(Edge edge) {
  if (edge.older == edge.younger) return;
  if (items[edge.older].birth > items[edge.younger].birth) std::swap(edge.older, edge.younger);
  Line labels;
  for (const Edge& other : edges) {
    if (is_between(other, edge.older, edge.younger)) labels.push_back(other.label);
  }
  if (has(labels, edge.label)) return;
  const bool is_crowded = std::erase(labels, "(more labels)") > 0;
  if (labels.size() < kMaxLabelsPerPair) return edges.push_back(edge);
  if (!is_crowded) edges.push_back({edge.older, edge.younger, "(more labels)"});
}

// The keys come oldest first, and so do the parts and their members.
std::vector<Line> Model::connected_parts(const Line& keys) const {
  std::map<std::string, size_t> part_of;
  for (const std::string& key : keys) part_of.emplace(key, part_of.size());
  for (const Edge& edge : edges) {
    if (!part_of.contains(edge.older)) continue;
    const auto [into, from] = std::minmax({part_of[edge.older], part_of.at(edge.younger)});
    for (auto& [key, part] : part_of) part = part == from ? into : part;
  }
  std::vector<Line> parts(keys.size());
  for (const std::string& key : keys) parts[part_of[key]].push_back(key);
  std::erase(parts, Line());
  return parts;
}

void Model::hold_together(const Line& keys, const std::set<std::string>& lost_an_edge) {
  std::map<uint64_t, std::string> chosen;  // From each part, by birth.
  for (const Line& part : connected_parts(keys)) {
    const auto loser =
        std::ranges::find_if(part, [&](auto& key) { return lost_an_edge.contains(key); });
    const std::string& key = loser == part.end() ? part[0] : *loser;
    chosen[items[key].birth] = key;
  }
  for (const auto& [birth, key] : chosen) add_edge({chosen.begin()->second, key, kUnrecorded});
}

void Model::cut_off(const std::set<std::string>& leaving, bool are_erased) {
  if (!records_edges) return;
  std::set<std::string> lost_an_edge;
  std::erase_if(edges, [&](const Edge& edge) {
    const size_t ends = leaving.count(edge.older) + leaving.count(edge.younger);
    if (ends == 1) lost_an_edge.insert({edge.older, edge.younger});
    return ends == 1 || (ends == 2 && are_erased);
  });
  std::set<Line> sets;
  for (const std::string& key : leaving) sets.insert(members(key));
  for (Line staying : sets) {
    Line going = staying;
    std::erase_if(staying, [&](auto& key) { return leaving.contains(key); });
    std::erase_if(going, [&](auto& key) { return !leaving.contains(key); });
    hold_together(staying, lost_an_edge);
    if (!are_erased) hold_together(going, lost_an_edge);
  }
}

// Returns how many edges went, and how many more sets there are.
std::pair<size_t, size_t> Model::retract(const std::function<bool(const Edge&)>& is_chosen) {
  std::set<Line> sets;
  for (const Edge& edge : edges) {
    if (is_chosen(edge)) sets.insert(members(edge.older));
  }
  std::pair<size_t, size_t> counts{std::erase_if(edges, is_chosen), 0};
  for (const Line& set : sets) {
    const std::vector<Line> parts = connected_parts(set);
    for (size_t i = 1; i < parts.size(); ++i, ++counts.second)
      split_off({parts[i].begin(), parts[i].end()});
  }
  return counts;
}

Reply Model::edges_of(const std::string& key) const {
  std::multimap<std::pair<uint64_t, uint64_t>, Reply> sorted;
  for (const Edge& edge : edges) {
    if (!items.contains(key) || items.at(edge.older).set != items.at(key).set) continue;
    sorted.emplace(std::pair(items.at(edge.younger).birth, items.at(edge.older).birth),
                   Reply::array({Reply::string(edge.older), Reply::string(edge.younger),
                                 Reply::string(edge.label), Reply::nil(),
                                 edge.score ? Reply::string(*edge.score) : Reply::nil()}));
  }
  Reply list = Reply::array();
  for (const auto& [ends, edge] : sorted) list.elements.push_back(edge);
  return list;
}

Reply Model::why(const std::string& from, const std::string& to) const {
  if (!has(members(from), to)) return Reply::nil();
  int64_t length = 0;
  for (std::set<std::string> reached{from}; !reached.contains(to) && length <= std::ssize(edges);
       ++length) {
    const std::set<std::string> before = reached;
    for (const Edge& edge : edges) {
      if (before.contains(edge.older) || before.contains(edge.younger))
        reached.insert({edge.older, edge.younger});
    }
  }
  return Reply::array({Reply::integer(length), edges_of(from)});
}

}  // namespace uf::test
