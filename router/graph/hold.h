#pragma once

#include "router/commit/edge_read.h"
#include "router/graph/set_graph.h"
#include "router/graph/wiring.h"

namespace uf {

// Some sets that nobody else may write to, with what has been loaded of them. Since they stand
// still, the work on them can take many steps.
class Hold {
 public:
  // About how much of the router's memory a member takes while its set is worked on.
  static constexpr size_t kBytesPerMember = 200;

  struct Wants {
    bool tallies = false;                  // For the rules.
    bool members = false;                  // All of them resident.
    bool edges = false;                    // With `members`. They are mended if they need it.
    bool only_unmended = false;            // Those two are only for the sets that await mending.
    std::optional<Needs::Page> only_page;  // The members whose edges are wanted, if not all.
  };

  Hold(const GraphWiring& wiring, std::vector<SetId> sets, const Wants& wants);
  Hold(const Hold&) = delete;

  // Throws if a node fails. A set that is too large is only left out. The small sets of the keys
  // ahead are brought into the cache along with the held ones.
  Job<> load(std::vector<std::string> keys_ahead = {});

  const GraphWiring& with() const { return with_; }
  const std::vector<SetId>& sets() const { return sets_; }  // Sorted, as they were at first.
  const Wants& wants() const { return wants_; }
  Pace& pace() { return pace_; }

  // These are for a held set, or for one that a transaction has made of held ones and new keys.
  Job<> list_members(SetId set, std::vector<ItemId>& items);  // Appends the resident ones.
  std::optional<std::string_view> edges_of(Birth birth);      // Nothing unless they are loaded.
  Job<std::optional<SetGraph>> graph_of(SetId set);           // Nothing if it is too large.
  std::optional<Error> refusal_of_members(SetId set) const;
  bool has_refusals() const { return !refusals_.empty(); }
  Error refusal(SetId set) const;  // Says why it is too large.

  // A key that the command found missing has to stay so, until the command takes effect.
  void keep_missing(std::string_view key) { missing_keys_.emplace(key); }
  bool keeps_any_missing(Keys keys) const {
    return !missing_keys_.empty() &&
           std::ranges::any_of(keys, [&](auto key) { return missing_keys_.contains(key); });
  }

  // A transaction runs without a pause, and its commands see each other's edges.
  void begin_transaction();
  bool is_in_transaction() const { return pace_.is_unbroken(); }
  void follow(const Effect& edges_written);

 private:
  struct Row {
    Birth birth;
    ItemId item;
    bool is_loaded;
    std::string_view edges;
  };
  // A list that has changed since it was read. What is added is merged when it is next wanted.
  struct Written {
    std::string list;
    std::vector<std::string> added;
  };
  using VisitPage = std::function<bool(Items)>;  // False ends the walk.

  Job<> bring_in_small_sets(std::vector<std::string> keys_ahead);
  Job<> walk(SetId set, const VisitPage& visit);
  Job<> count(SetId set);
  Job<> bring_in_members(SetId set);
  bool admit(SetId set);
  void refuse(SetId set, const std::string& reason);
  bool is_refused(SetId set) const { return refusals_.contains(with_.catalog.forest().tag(set)); }

  // hold_edges.cc
  Job<> load_edges();
  Job<> read_edges();
  Job<> add_rows(SetId set);
  Job<> read_rows(std::span<Row> rows);
  size_t check_row(Row& row);
  Job<> mend();

  GraphWiring with_;
  std::vector<SetId> sets_;
  Wants wants_;
  Pace pace_;
  Birth first_later_birth_;
  std::vector<SetId> sets_to_load_;
  size_t bytes_ = 0;
  size_t unbroken_work_ = 0;  // In the graphs that a transaction has read.
  std::map<Tag, std::string> refusals_;
  std::set<std::string, std::less<>> missing_keys_;

  std::vector<Row> rows_;      // By birth.
  std::list<EdgeRead> reads_;  // They own the rows' edges.
  std::map<Birth, Written> written_;
  std::unordered_map<SetId, size_t> edge_counts_;
  std::set<SetId> marked_for_mending_;
};

}  // namespace uf
