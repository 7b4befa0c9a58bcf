#include "tools/import/union_stream.h"

#include "libuf/client/replies.h"

namespace uf::import {
namespace {

constexpr size_t kUnionKeys = 1024;  // Few enough that no union stalls other clients.
constexpr size_t kBatchBytes = 256 * 1024;
constexpr size_t kMaxBatchesInFlight = 8;

}  // namespace

void UnionStream::add_member(std::string_view key, bool starts_set) {
  if (starts_set || union_keys_ == kUnionKeys) {
    if (batch_.bytes() >= kBatchBytes) send();
    if (starts_set) first_member_ = key;
    batch_.add("UF.UNION").arg(first_member_);
    union_keys_ = 1;
  }
  if (starts_set) return;
  batch_.arg(key);
  ++union_keys_;
}

void UnionStream::add_graph(std::span<const std::string_view> keys,
                            std::span<const NumberedEdge> edges) {
  begin_graph(edges);
  end_command(keys);
}

// A guard refuses a whole row. Under rules, the rest of the row is still joined.
void UnionStream::add_row(std::span<const std::string_view> keys,
                          const input::KeyGroups::Group& row) {
  row_bytes_ += row.raw.size();
  rows_.push_back({row.line, std::string(row.raw)});
  if (has_rules_) {
    batch_.add({"UF.JOIN", "LABEL", edge_label_});
    if (row.score) batch_.arg("SCORE").arg(fmt::format("{}", *row.score));
    batch_.arg("KEYS");
  } else if (keeps_edges_) {
    std::vector<NumberedEdge> edges;
    for (uint32_t key = 1; key < keys.size(); ++key) edges.push_back({0, key, row.score});
    begin_graph(edges);
  } else {
    batch_.add("UF.UNION");
  }
  end_command(keys);
}

void UnionStream::begin_graph(std::span<const NumberedEdge> edges) {
  batch_.add({"UF.IMPORT", "LABEL", edge_label_, "EDGES", encode(edges), "KEYS"});
}

void UnionStream::end_command(std::span<const std::string_view> keys) {
  for (const std::string_view key : keys) batch_.arg(key);
  if (batch_.bytes() >= kBatchBytes || row_bytes_ >= kBatchBytes) send();
}

void UnionStream::finish() {
  if (!batch_.empty()) send();
  while (in_flight_ > 0) receive();
}

void UnionStream::send() {
  if (in_flight_ == kMaxBatchesInFlight) receive();
  client_.send(batch_);
  ++in_flight_;
  batch_.clear();
  row_bytes_ = 0;
}

void UnionStream::receive() {
  --in_flight_;
  for (const Reply& reply : client_.receive()) {
    if (reply.is_error()) {
      const Error error = Error::parse(reply.text);
      if (rows_.empty() || !is_refusal(error.kind())) throw Error(error);
      files_.refuse(rows_.front().line, rows_.front().raw, error);
    } else if (has_rules_ && !reply.as_array().at(1).elements.empty()) {
      files_.leave_out(rows_.front().line, rows_.front().raw, reply.elements[1].elements);
    }
    if (!rows_.empty()) rows_.pop_front();
  }
}

}  // namespace uf::import
