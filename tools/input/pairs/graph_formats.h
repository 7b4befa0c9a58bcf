#pragma once

#include <optional>
#include <string_view>

#include "tools/input/text/text_source.h"

// Recognises the files of graph programs by their first lines.
namespace uf::input {

bool is_matrix_market(std::string_view text);
bool is_networkx_adjacency(std::string_view text);
// KONECT numbers each side of a bipartite graph from 1, and says so in a first line, "% bip".
bool declares_bipartite(std::string_view text);

// A line of N-Triples or N-Quads.
struct Triple {
  std::string_view subject;
  std::string_view predicate;
  std::string_view object;  // Empty for a literal.
};
std::optional<Triple> parse_triple(std::string_view line);

// Throws an error that names the format and says how to convert it, if the source is in one that
// would pass for a table and be misread.
void refuse_unread_formats(TextSource& source);

}  // namespace uf::input
