#include "tools/input/pairs/graph_formats.h"

#include <algorithm>
#include <set>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {
namespace {

using Words = std::vector<std::string_view>;

bool starts_with_ignoring_case(std::string_view text, std::string_view start) {
  return equal_ignoring_case(text.substr(0, start.size()), start);
}

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// Removes the first line from the text, and returns its words.
Words take_line(std::string_view& text) {
  std::string_view line = first_line(text);
  text.remove_prefix(line_length(text, true));
  Words words;
  while (!(line = first_content(line, Comments::kNone)).empty()) {
    line.remove_prefix(words.emplace_back(line.substr(0, line.find_first_of(" \t"))).size());
  }
  return words;
}

std::string_view without_remarks(std::string_view text, std::string_view mark) {
  while ((text = first_content(text, Comments::kNone)).starts_with(mark)) take_line(text);
  return text;
}

// Comments that start with c, and then "p edge 5 2".
bool is_dimacs(std::string_view text) {
  Words words;
  while (!text.empty() && (words.empty() || words[0] == "c")) words = take_line(text);
  return words.size() == 4 && words[0] == "p" && !parse_unsigned(words[1]) &&
         parse_unsigned(words[2]) && parse_unsigned(words[3]);
}

// "vertices edges [weights]", and then each vertex's neighbours on a line. Only its symmetry tells
// it from a list of pairs: where line 3 has 7, line 7 has 3.
bool is_metis(std::string_view text, bool is_whole) {
  text = without_remarks(text, "%");
  const Words head = take_line(text);
  const auto is_number = [](std::string_view word) { return parse_unsigned(word).has_value(); };
  if (head.size() < 2 || head.size() > 4 || !std::ranges::all_of(head, is_number)) return false;
  const uint64_t vertices = *parse_unsigned(head[0]);
  const uint64_t weights = head.size() > 2 ? *parse_unsigned(head[2]) : 0;
  const uint64_t vertex_weights = head.size() > 3 ? *parse_unsigned(head[3]) : 1;
  const size_t first = (weights / 100 != 0 ? 1 : 0) + (weights / 10 % 10 != 0 ? vertex_weights : 0);
  std::set<std::pair<uint64_t, uint64_t>> arcs;
  uint64_t vertex = 0;
  while (!text.empty()) {
    const Words words = take_line(text);
    if (!words.empty() && words[0].starts_with('%')) continue;
    if (++vertex > vertices && !words.empty()) return false;
    for (size_t i = first; i < words.size(); i += weights % 10 != 0 ? 2 : 1) {
      const uint64_t neighbour = parse_unsigned(words[i]).value_or(0);
      if (neighbour == 0 || neighbour == vertex || neighbour > vertices) return false;
      arcs.emplace(vertex, neighbour);
    }
  }
  size_t mutual = 0;
  for (const auto& [from, to] : arcs) {
    if (to > vertex) continue;
    if (!arcs.contains({to, from})) return false;
    ++mutual;
  }
  return mutual > 0 &&
         (!is_whole || (mutual == arcs.size() && mutual / 2 == parse_unsigned(head[1])));
}

bool is_dot(std::string_view text) {
  Words words = take_line(text);
  if (!words.empty() && words[0] == "strict") words.erase(words.begin());
  return !words.empty() && (words[0].starts_with("digraph") || words[0].starts_with("graph")) &&
         (std::ranges::any_of(words, [](auto word) { return word.ends_with('{'); }) ||
          first_content(text, Comments::kNone).starts_with('{'));
}

bool is_gml(std::string_view text) {
  while (text.starts_with("Creator ") || text.starts_with("Version ")) take_line(text);
  return text.starts_with("graph") &&
         first_content(text.substr(5), Comments::kNone).starts_with('[');
}

std::string by_networkx(std::string_view name, std::string_view function) {
  return fmt::format("{}: convert it with networkx, as in write_edgelist({}(...), ...)", name,
                     function);
}

// The format's name and how to convert it, or nothing.
std::string unread_format(std::string_view sample, bool is_whole) {
  const std::string_view text = first_content(sample, Comments::kHashed);
  const auto starts = [&](std::string_view start) {
    return starts_with_ignoring_case(text, start);
  };
  if (starts("<?xml") || starts("<graphml") || starts("<gexf") || starts("<!doctype") ||
      starts("<html")) {
    if (contains(text, "<graphml")) return by_networkx("GraphML", "read_graphml");
    return contains(text, "<gexf") ? by_networkx("GEXF", "read_gexf")
                                   : "XML or HTML: write it as CSV";
  }
  const std::string_view pajek = without_remarks(text, "%");
  if (starts_with_ignoring_case(pajek, "*vertices") ||
      starts_with_ignoring_case(pajek, "*network")) {
    return by_networkx("in Pajek's format", "read_pajek");
  }
  if (is_dimacs(text)) {
    return R"(in the DIMACS format: convert it with awk '$1 == "e" || $1 == "a" { print $2, $3 }')";
  }
  if (is_metis(sample, is_whole)) {
    return "in the METIS format: if it has no weights, convert it with awk '!/^%/ && n++ { print "
           "n - 1, $0 }' and pass --format adjacency";
  }
  if (is_gml(text)) return by_networkx("GML", "read_gml");
  if (is_dot(text)) return by_networkx("in Graphviz's DOT format", "nx_pydot.read_dot");
  if (starts("LEDA.GRAPH")) return by_networkx("in LEDA's format", "read_leda");
  if (is_networkx_adjacency(sample) && contains(text, " {")) {
    return by_networkx("a multiline adjacency list", "read_multiline_adjlist");
  }
  if (starts("@prefix ") || starts("@base ") ||
      (starts("prefix ") && contains(first_line(text), ": <"))) {
    return "Turtle: write it as N-Triples";
  }
  if (starts("-[ RECORD ") || starts("*************************** 1. row")) {
    return "a listing with a line for each field: write it as CSV";
  }
  const std::string_view top = text.substr(0, line_length(text, true) + 256);
  if (contains(top, "──┬") || contains(top, "──┼")) {
    return "a table drawn with box characters, which may leave rows out: write it as CSV";
  }
  return "";
}

// Removes an IRI or a blank node from the front of the text, with the spaces after it.
std::string_view take_resource(std::string_view& text) {
  size_t end = 0;
  if (text.starts_with('<')) end = text.find('>') + 1;
  if (text.starts_with("_:")) end = std::min(text.find_first_of(" \t<"), text.size() - 1);
  const std::string_view resource = text.substr(0, end);
  text = first_content(text.substr(end), Comments::kNone);
  return resource;
}

}  // namespace

bool is_matrix_market(std::string_view text) {
  text = first_content(text, Comments::kNone);
  if (!text.starts_with('%')) return false;
  text.remove_prefix(std::min(text.find_first_not_of("% "), text.size()));
  return starts_with_ignoring_case(text, "MatrixMarket");
}

// They start with the command that wrote them, and then "# GMT" with the time.
bool is_networkx_adjacency(std::string_view text) {
  if (!text.starts_with('#')) return false;
  take_line(text);
  const Words words = take_line(text);
  return words.size() >= 2 && words[0] == "#" && words[1] == "GMT";
}

bool declares_bipartite(std::string_view text) {
  if (!text.starts_with('%')) return false;
  text.remove_prefix(1);
  const Words words = take_line(text);
  return !words.empty() && words[0] == "bip";
}

std::optional<Triple> parse_triple(std::string_view line) {
  const Triple triple{take_resource(line), take_resource(line), take_resource(line)};
  if (triple.subject.empty() || !triple.predicate.starts_with('<')) return {};
  if (triple.object.empty()) {
    if (!line.starts_with('"') || line.find('.', line.rfind('"')) == std::string_view::npos)
      return {};
    return triple;
  }
  take_resource(line);  // In N-Quads, the graph.
  if (!line.starts_with('.')) return {};
  const std::string_view rest = first_content(line.substr(1), Comments::kNone);
  if (!rest.empty() && !rest.starts_with('#')) return {};
  return triple;
}

void refuse_unread_formats(TextSource& source) {
  const std::string_view sample = source.sample();
  const std::string format =
      unread_format(sample, source.ended() && sample.size() == source.text().size());
  if (format.empty()) return;
  fail("{} is {}. To read it as a table all the same, pass --format", source.name(), format);
}

}  // namespace uf::input
