#include "tools/import/importer.h"

#include <chrono>

#include "libuf/base/check.h"
#include "tools/import/graph_window.h"
#include "tools/import/joiner.h"
#include "tools/import/store_facts.h"
#include "tools/import/union_stream.h"
#include "tools/output/progress.h"

namespace uf::import {
namespace {

using Clock = std::chrono::steady_clock;
using output::counted;

// How long in all to wait for a pipe while holding rows that the store has not seen.
constexpr auto kMaxHold = std::chrono::seconds(1);

// A failure of the store or the scratch file. After one of the input, by contrast, the rows in hand
// can still be sent.
struct SendingFailure {
  Error error;
};

class Importer : private RowSink {
 public:
  Importer(Client& client, std::span<const std::string> paths, const ImportOptions& options,
           const StoreFacts& facts)
      : client_(client),
        files_(paths, options),
        store_is_temporary_(options.store_is_temporary),
        // A refusal must name its row and spare the others, which a joined set cannot do.
        row_by_row_(options.window_keys == 0 || facts.may_refuse || facts.has_rules),
        window_keys_(options.window_keys),
        stream_(client, facts, options.edge_label.value_or(""), files_),
        joiner_(JoinLimits::for_window(options.window_keys)) {
    if (facts.keeps_edges) graph_.emplace(window_keys_);
  }

  ImportReport run() {
    try {
      read_files();
      commit();
      while_sending([&] { client_.settle(); });
    } catch (const SendingFailure& failure) {
      fail(failure.error.kind(),
           "{}. The first {} had been imported, and others may have been; it is safe to run the "
           "import again",
           failure.error.message(), counted(committed_rows_, "row"));
    }
    return files_.report();
  }

 private:
  void read_files() {
    try {
      files_.read(*this);
    } catch (const Error& error) {
      stop(error, files_.rows() > 0);
    }
    try {
      files_.check_fields();
    } catch (const Error& error) {
      stop(error, committed_rows_ > 0);  // The rows in hand lack a key: do not begin to send them.
    }
  }

  [[noreturn]] void stop(const Error& error, bool keep_rows) {
    if (store_is_temporary_ || !keep_rows)
      fail(error.kind(), "{}. Nothing was imported{}", error.message(), advice_on(error));
    commit();
    const uint64_t kept = files_.rows() - files_.report().refused;
    fail(error.kind(), "{}. {} before it {} imported and committed{}", error.message(),
         counted(kept, "row"), kept == 1 ? "was" : "were", advice_on(error));
  }

  void before_reading(input::ByteSource& bytes) override {
    if (store_is_temporary_ || committed_rows_ == files_.rows()) return;
    const Clock::time_point start = Clock::now();
    const bool ready = bytes.wait(std::chrono::ceil<std::chrono::milliseconds>(kMaxHold - held_));
    held_ += Clock::now() - start;
    if (!ready || held_ >= kMaxHold) commit();
  }

  void add(const input::KeyGroups& rows) override {
    while_sending([&] {
      if (!row_by_row_) return graph_ ? graph_->add(rows) : joiner_.add(rows);
      for (size_t i = 0; i < rows.groups.size(); ++i)
        stream_.add_row(rows.keys_of(i), rows.groups[i]);
    });
    if (graph_ && graph_->is_full()) commit();
  }

  void after_file() override {
    if (row_by_row_) commit();  // So that refusals name the right file.
  }

  // Returns once the store has acknowledged every row so far.
  void commit() {
    while_sending([&] {
      joiner_.drain("storing", [&](std::string_view key, bool is_first) {
        stream_.add_member(key, is_first);
      });
      if (graph_) {
        graph_->drain([&](auto keys, auto edges) { stream_.add_graph(keys, edges); });
        graph_.emplace(window_keys_);
      }
      stream_.finish();
    });
    committed_rows_ = files_.rows();
    held_ = {};
  }

  template <typename Step>
  static void while_sending(const Step& step) {
    try {
      step();
    } catch (const Error& error) {
      throw SendingFailure{error};
    }
  }

  Client& client_;
  PairFiles files_;
  bool store_is_temporary_;
  bool row_by_row_;
  uint64_t window_keys_;
  UnionStream stream_;
  Joiner joiner_;
  std::optional<GraphWindow> graph_;  // In place of the joiner, if the store keeps edges.
  uint64_t committed_rows_ = 0;
  Clock::duration held_{};
};

}  // namespace

ImportReport import_files(Client& client, std::span<const std::string> paths,
                          const ImportOptions& options) {
  const StoreFacts facts = read_facts(client);
  ImportOptions for_store = options;
  for_store.pairs.store_denies_placeholders = facts.denies_placeholders;
  for_store.pairs.keeps_scores = facts.keeps_edges;
  if (options.edge_label) check_edge_label(facts, *options.edge_label);
  return Importer(client, paths, for_store, facts).run();
}

}  // namespace uf::import
