#pragma once

#include <uf/client.h>

#include <deque>
#include <span>
#include <string>
#include <string_view>

#include "libuf/wire/edges.h"
#include "tools/import/pair_files.h"
#include "tools/import/store_facts.h"

namespace uf::import {

// Sends unions in batches, a few ahead of their replies. Between calls of finish, it takes either
// rows, or else sets and graphs, to which any error in reply is thrown by this or a later call.
class UnionStream {
 public:
  // `files` hears of the rows that the store refuses or cuts, and the stream goes on.
  UnionStream(Client& client, const StoreFacts& store, std::string edge_label, PairFiles& files)
      : client_(client),
        has_rules_(store.has_rules),
        keeps_edges_(store.keeps_edges),
        edge_label_(std::move(edge_label)),
        files_(files) {}

  // Adds a key to the set of the one before, or starts a set with it. A large set takes several
  // unions, each led by its first key.
  void add_member(std::string_view key, bool starts_set);
  void add_graph(std::span<const std::string_view> keys, std::span<const NumberedEdge> edges);
  void add_row(std::span<const std::string_view> keys, const input::KeyGroups::Group& row);
  // Returns once every union has its reply.
  void finish();

 private:
  struct SentRow {
    uint64_t line = 0;
    std::string raw;
  };

  void begin_graph(std::span<const NumberedEdge> edges);
  void end_command(std::span<const std::string_view> keys);
  void send();
  void receive();

  Client& client_;
  bool has_rules_;
  bool keeps_edges_;
  std::string edge_label_;
  PairFiles& files_;
  Batch batch_;
  std::string first_member_;
  size_t union_keys_ = 0;     // Of the union that add_member is filling.
  size_t row_bytes_ = 0;      // Of the rows in batch_.
  std::deque<SentRow> rows_;  // All that are unanswered, oldest first.
  size_t in_flight_ = 0;
};

}  // namespace uf::import
