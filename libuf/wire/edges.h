#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "libuf/base/bytes.h"
#include "libuf/base/ids.h"

// An edge records that two items were joined. It is kept in the *edge list* of the younger, and
// names the older by its birth, so no list holds the text of a key.
namespace uf {

// The label of an edge that only holds a set together, where the store was not told why.
inline constexpr std::string_view kUnrecorded = "(unrecorded)";
// The label of the one edge that stands for all of a pair's labels beyond kMaxLabelsPerPair.
inline constexpr std::string_view kMoreLabels = "(more labels)";
// In place of an older item: the edges may no longer match the set, which has to be mended.
inline constexpr Birth kNeedsMending = 0;
// A list that has reached this size takes no more edges.
inline constexpr size_t kFullEdgeListBytes = size_t{16} << 20;

// Each throws the refusal: that of a store without the option, or of a label for new edges.
void check_keeps_edges(bool keeps_edges);
void check_label(std::string_view label);

struct ListedEdge {
  Birth older = 0;
  std::string_view label;
  uint64_t milliseconds = 0;  // Since 1970.
  std::optional<double> score;
};

class EdgeListWriter {
 public:
  explicit EdgeListWriter(std::string& out) : out_(out) {}

  void add(const ListedEdge& edge);  // In the order of `older`. Its label must outlive the next.

 private:
  std::string& out_;
  ListedEdge last_;
};

class EdgeListReader {
 public:
  explicit EdgeListReader(std::string_view list) : reader_(list, "a list of edges") {}

  // Null at the end. Valid until the next call, with a label that points into the list.
  const ListedEdge* next();

 private:
  ByteReader reader_;
  ListedEdge edge_;
};

void append_edges(std::string_view list, std::vector<ListedEdge>& edges);

// The list with these edges too, which are in the order in which they came. A pair keeps only the
// first edge of each label.
std::string with_edges(std::string_view list, std::span<ListedEdge> added);
std::string with_edges(std::string_view list, std::string_view added_list);

// An edge between two of a command's keys, which are numbered from 0. UF.IMPORT takes a list of
// them, in which each is: `a`, then twice `b` plus 1 if a score follows. A version comes first.
struct NumberedEdge {
  uint32_t a = 0;
  uint32_t b = 0;
  std::optional<double> score;
};
std::string encode(std::span<const NumberedEdge> edges);
std::vector<NumberedEdge> decode_numbered_edges(std::string_view bytes, size_t key_count);

// Ascending births, each as its distance from the one before.
std::string encode_births(std::span<const Birth> births);
std::vector<Birth> decode_births(std::string_view bytes);

}  // namespace uf
