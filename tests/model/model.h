#pragma once

#include <uf/reply.h>

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace uf::test {

using Line = std::vector<std::string>;  // One command, word by word.

// What the store should do, said as plainly as possible: no nodes, no journal and no speed.
// An error reply holds only its kind.
struct Model {
  struct Item {
    uint64_t birth = 0;
    uint64_t set = 0;
    std::optional<std::string> value;
  };

  struct Edge {
    std::string older;
    std::string younger;
    std::string label;
    std::optional<std::string> score;

    auto operator<=>(const Edge&) const = default;
  };

  std::map<std::string, Item> items;
  std::vector<Edge> edges;                                  // In the order in which they came.
  std::set<std::pair<std::string, std::string>> forbidden;  // In both orders.
  bool records_edges = false;                               // Even if the option is off again.
  std::map<std::string, std::string> index;
  std::map<std::string, std::string> options;  // A list has at most one value.
  std::vector<Reply> events;                   // With the keys after the name sorted.
  uint64_t first_event = 1;
  uint64_t next_serial = 1;

  Reply run(const Line& line);  // Compare its reply with `agrees`.
  void set_option(const std::string& name, const std::string& value);

  Line members(const std::string& key) const;  // Oldest first, so the first is the name.
  uint64_t end_of_feed() const { return first_event + events.size(); }
  uint64_t capacity(size_t item_count, size_t node_count) const;
  // The first way in which the keys, names, order of members, values, edges or index differ, or
  // nothing.
  std::string difference(const Model& found) const;
  std::string text() const;  // Equal for models that behave alike, but for the feed.

 private:
  std::string option(const std::string& name) const;
  Reply write(const std::string& name, const Line& args);
  Reply read(const std::string& name, const Line& args) const;
  Reply unite(const Line& keys, const Edge& like = {});
  Reply split(const Line& keys);
  void split_off(const std::set<std::string>& leaving);
  Reply erase_all(const Line& keys);
  bool erase(const std::string& key);
  bool create(const std::string& key);
  Reply name_of(const std::string& key) const;
  Reply value_of(const std::string& key) const;
  Reply export_all() const;
  Reply list(const Line& args) const;
  void announce(const char* type, const std::string& name, Line keys);

  // model_edges.cc
  Reply run_on_edges(const std::string& name, const Line& args);
  bool breaks_a_rule(const std::vector<Line>& parts) const;
  Reply join(const Line& args);
  Reply forbid(const std::string& a, const std::string& b);
  void add_edge(Edge edge);
  std::vector<Line> connected_parts(const Line& keys) const;
  void hold_together(const Line& keys, const std::set<std::string>& lost_an_edge);
  void cut_off(const std::set<std::string>& leaving, bool are_erased);
  std::pair<size_t, size_t> retract(const std::function<bool(const Edge&)>& is_chosen);
  Reply edges_of(const std::string& key) const;
  Reply why(const std::string& from, const std::string& to) const;
};

// Whether the store may answer so where the model did. It may take any shortest path, for instance.
bool agrees(const Line& line, const Reply& modelled, const Reply& reply);
bool is_on_edges(const Line& line);  // Or on forbidden pairs.

bool is_write(const Line& line);
bool reads_nodes(const Line& line);
Reply refusal(ErrorKind kind);
std::string text_of(const Line& line);
std::string text_of(const Reply& reply);

}  // namespace uf::test
