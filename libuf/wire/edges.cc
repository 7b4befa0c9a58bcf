// An edge list is sorted by the older ends' births, and a pair's edges are in the order in which
// they came. Each edge is written as it differs from the one before:
//
//   a byte   with a bit for each of the optional parts that follow
//   older    the distance from the last
//   label    a text, unless it is the same; the first is compared with an empty one
//   time     near the last, unless it is the same
//   score    the 8 bytes of a double, big-endian, if it has one

#include "libuf/wire/edges.h"

#include <uf/limits.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "libuf/base/text.h"

namespace uf {
namespace {

enum Part : uint8_t { kLabel = 1, kTime = 2, kScore = 4 };

constexpr uint64_t kNumberedVersion = 1;

void put_score(std::string& out, double score) { put_ordered(out, std::bit_cast<uint64_t>(score)); }

double read_score(ByteReader& reader) {
  const auto score = std::bit_cast<double>(reader.ordered());
  if (std::isnan(score)) reader.damaged();
  return score;
}

// Takes edges in order, and leaves out those that add nothing to their pair.
class PairFilter {
 public:
  explicit PairFilter(std::string& out) : writer_(out) {}

  void add(ListedEdge edge) {
    if (std::exchange(older_, edge.older) != edge.older) label_count_ = 0;
    if (has(edge.label)) return;
    if (label_count_ - (has(kMoreLabels) ? 1 : 0) == kMaxLabelsPerPair) {
      if (has(kMoreLabels)) return;
      edge = {edge.older, kMoreLabels, edge.milliseconds};
    }
    labels_.at(label_count_++) = edge.label;
    writer_.add(edge);
  }

 private:
  bool has(std::string_view label) const {
    return std::ranges::count(std::span(labels_).first(label_count_), label) > 0;
  }

  EdgeListWriter writer_;
  Birth older_ = 0;
  std::array<std::string_view, kMaxLabelsPerPair + 1> labels_;
  size_t label_count_ = 0;
};

}  // namespace

void check_keeps_edges(bool keeps_edges) {
  if (keeps_edges) return;
  fail(
      "this store keeps no edges; start it with --keep-edges, or turn that on now with "
      "ufctl config keep-edges true (UF.CONFIG SET keep-edges true)");
}

void check_label(std::string_view label) {
  if (label.size() > kMaxLabelBytes) {
    fail(ErrorKind::kLimit, "a label has at most {} bytes, but {} has {}", kMaxLabelBytes,
         quote(label), label.size());
  }
  if (label == kUnrecorded || label == kMoreLabels)
    fail("the label {} is the store's own; choose another", quote(label));
}

void EdgeListWriter::add(const ListedEdge& edge) {
  const bool has_label = edge.label != last_.label;
  const bool has_time = edge.milliseconds != last_.milliseconds;
  put_byte(out_, (has_label ? kLabel : 0) | (has_time ? kTime : 0) | (edge.score ? kScore : 0));
  put_number(out_, edge.older - last_.older);
  if (has_label) put_text(out_, edge.label);
  if (has_time) put_near(out_, edge.milliseconds, last_.milliseconds);
  if (edge.score) put_score(out_, *edge.score);
  last_ = edge;
}

const ListedEdge* EdgeListReader::next() {
  if (reader_.done()) return nullptr;
  const uint8_t parts = reader_.byte();
  if (parts > (kLabel | kTime | kScore)) reader_.damaged();
  edge_.older += reader_.number();
  if ((parts & kLabel) != 0) edge_.label = reader_.text();
  if ((parts & kTime) != 0) edge_.milliseconds = reader_.near(edge_.milliseconds);
  edge_.score = (parts & kScore) != 0 ? std::optional(read_score(reader_)) : std::nullopt;
  return &edge_;
}

void append_edges(std::string_view list, std::vector<ListedEdge>& edges) {
  for (EdgeListReader reader(list); const ListedEdge* edge = reader.next();) edges.push_back(*edge);
}

std::string with_edges(std::string_view list, std::span<ListedEdge> added) {
  if (list.size() >= kFullEdgeListBytes) return std::string(list);
  if (!std::ranges::is_sorted(added, {}, &ListedEdge::older))
    std::ranges::stable_sort(added, {}, &ListedEdge::older);
  std::string merged;
  PairFilter filter(merged);
  auto next = added.begin();
  for (EdgeListReader reader(list); const ListedEdge* stored = reader.next();) {
    for (; next != added.end() && next->older < stored->older; ++next) filter.add(*next);
    filter.add(*stored);
  }
  for (; next != added.end(); ++next) filter.add(*next);
  return merged;
}

std::string with_edges(std::string_view list, std::string_view added_list) {
  std::vector<ListedEdge> added;
  append_edges(added_list, added);
  return with_edges(list, added);
}

std::string encode(std::span<const NumberedEdge> edges) {
  std::string out;
  put_number(out, kNumberedVersion);
  for (const NumberedEdge& edge : edges) {
    put_number(out, edge.a);
    put_number(out, uint64_t{edge.b} * 2 + (edge.score ? 1 : 0));
    if (edge.score) put_score(out, *edge.score);
  }
  return out;
}

std::vector<NumberedEdge> decode_numbered_edges(std::string_view bytes, size_t key_count) {
  constexpr const char* kWhat = "the command's list of edges";
  ByteReader reader(bytes, kWhat);
  check_version(reader.number(), kNumberedVersion, kWhat);
  std::vector<NumberedEdge> edges;
  edges.reserve(key_count);
  while (!reader.done()) {
    const uint64_t a = reader.number();
    const uint64_t b = reader.number();
    if (a >= key_count || b / 2 >= key_count || edges.size() == kMaxArguments) reader.damaged();
    edges.push_back({static_cast<uint32_t>(a), static_cast<uint32_t>(b / 2)});
    if (b % 2 != 0) edges.back().score = read_score(reader);
  }
  return edges;
}

std::string encode_births(std::span<const Birth> births) {
  std::string out;
  for (Birth last = 0; const Birth birth : births)
    put_number(out, birth - std::exchange(last, birth));
  return out;
}

std::vector<Birth> decode_births(std::string_view bytes) {
  std::vector<Birth> births;
  Birth birth = 0;
  for (ByteReader reader(bytes, "a list of births"); !reader.done();)
    births.push_back(birth += reader.number());
  return births;
}

}  // namespace uf
