#pragma once

#include <uf/batch.h>

#include "router/commands/command.h"

namespace uf {

// Commands that have been read but not yet offered, with all their words in one list.
struct Upcoming {
  Words words;
  std::span<const uint32_t> ends;  // Of each command in `words`. The first is the one on offer.
};

// Has the cache load what a session's next command needs, and holds its sets if it needs more of
// them than their keys, so that it can then run at once.
class Preparation {
 public:
  // Each is true if it can run now. If not, ask again once this no longer waits. Each throws if
  // what it needs cannot be loaded.
  bool is_ready(Store& store, const Command& command, Words args, const Upcoming& upcoming);
  bool is_ready(Store& store, const Batch& transaction, const Upcoming& upcoming);

  bool is_waiting() const { return (load_ && load_->is_waiting()) || (obstacle_ && obstacle_()); }
  bool has_begun() const { return (load_ && load_->is_held()) || hold_; }
  const Load* load() const { return load_.get(); }
  const std::shared_ptr<Hold>& hold() const { return hold_; }
  void reset();  // Once the command has run or failed.

 private:
  void clear_needs();
  void add_needs(const Command& command, Words args);
  bool waits_for_sole_charge(const Store& store, const Command* command);
  bool prepare(Store& store, const Upcoming& upcoming, bool is_transaction);
  bool hold_sets(Store& store, const Upcoming& upcoming, bool is_transaction);
  Hold::Wants wants_of(const Store& store, const std::vector<SetId>& sets,
                       bool is_transaction) const;
  bool can_use_hold(Store& store, const std::vector<SetId>& sets, const Hold::Wants& wants);
  void drop_hold();

  Needs needs_;
  uint32_t flags_ = 0;                      // Of all the commands.
  std::vector<std::string_view> set_keys_;  // Those whose sets may have to be held.
  std::optional<Needs::Page> edge_page_;
  std::shared_ptr<Load> load_;
  std::shared_ptr<Hold> hold_;
  Jobs::Handle hold_loading_;
  std::function<bool()> obstacle_;  // True while it is of no use to ask again.
};

}  // namespace uf
