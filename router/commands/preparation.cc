#include "router/commands/preparation.h"

#include "libuf/base/distinct.h"
#include "libuf/wire/client_messages.h"
#include "router/commands/pages.h"

namespace uf {
namespace {

using enum Command::Flag;

// The commands that read more of a set than its head, or change it. Writing a value does neither.
constexpr uint32_t kOnSets = kJoins | kRemoves | kErasesSet | kReadsGraph | kListsEdges | kOnPair;
// Fewer than these always fit, so most commands need no look while everything is resident.
constexpr size_t kFewestKeysToCheck = 256;

void add_keys_ahead(const Upcoming& upcoming, size_t most, std::vector<std::string_view>& keys) {
  for (size_t i = 1; i < upcoming.ends.size(); ++i) {
    const Words words =
        upcoming.words.subspan(upcoming.ends[i - 1], upcoming.ends[i] - upcoming.ends[i - 1]);
    if (keys.size() + words.size() > most) return;
    const Command* command = find_command(words[0]);
    if (command != nullptr && words.size() > 1) command->add_keys(words.subspan(1), keys);
  }
}

std::vector<SetId> sets_of(const Catalog& catalog, Keys keys) {
  std::vector<ItemId> items(keys.size());
  catalog.find_all(keys, items);
  std::vector<SetId> sets;
  for (const ItemId item : items) {
    if (item != kNoItem) sets.push_back(catalog.set_of(item));
  }
  keep_distinct(sets);
  return sets;
}

bool in_one_set(const Catalog& catalog, Keys keys) {
  return std::ranges::none_of(keys, [&](auto key) { return catalog.find(key) == kNoItem; }) &&
         sets_of(catalog, keys).size() == 1;
}

// Whether commands with these flags may need a hold, or have to wait for someone else's.
bool may_concern_holds(const Store& store, uint32_t flags) {
  const EdgeState& edges = store.entry.counters().edges;
  uint32_t concerned = kErasesSet | kReadsGraph | kListsEdges | kOnPair;
  if (!store.holds.empty()) concerned |= kWrites;
  if (edges.are_recorded()) concerned |= kRemoves;
  if (store.rules.are_in_force() || edges.are_being_mended()) concerned |= kJoins;
  return (flags & concerned) != 0;
}

Job<> load_hold(Holds& holds, std::shared_ptr<Hold> hold, std::vector<std::string> keys_ahead) {
  co_await hold->load(std::move(keys_ahead));
  holds.leave_waiting(*hold);
}

}  // namespace

bool Preparation::is_ready(Store& store, const Command& command, Words args,
                           const Upcoming& upcoming) {
  if (args.size() < kFewestKeysToCheck && store.cache.has_everything() && !obstacle_ &&
      !store.jobs.has_sole_charge() && !may_concern_holds(store, command.flags))
    return true;
  clear_needs();
  add_needs(command, args);
  return !waits_for_sole_charge(store, &command) && prepare(store, upcoming, false);
}

bool Preparation::is_ready(Store& store, const Batch& transaction, const Upcoming& upcoming) {
  clear_needs();
  std::vector<std::string_view> words;
  for (size_t i = 0; i < transaction.size(); ++i) {
    words_of(transaction, i, words);
    const Command& command = *find_command(words[0]);
    add_needs(command, std::span(words).subspan(1));
  }
  if (waits_for_sole_charge(store, nullptr) || !prepare(store, upcoming, true)) return false;
  if (hold_) hold_->begin_transaction();
  return true;
}

void Preparation::reset() {
  load_.reset();
  obstacle_ = nullptr;
  if (hold_) drop_hold();
}

void Preparation::drop_hold() {
  hold_->with().environment.wake();
  hold_loading_.reset();
  hold_.reset();
}

void Preparation::clear_needs() {
  needs_.clear();
  flags_ = 0;
  set_keys_.clear();
  edge_page_.reset();
}

void Preparation::add_needs(const Command& command, Words args) {
  flags_ |= command.flags;
  needs_.writes |= command.is(kWrites);
  command.add_keys(args, needs_.keys);
  if (command.is(kRemoves)) command.add_keys(args, needs_.leaving);
  if (command.is(kOnSets)) command.add_keys(args, set_keys_);
  try {
    if (command.is(kListsMembers))
      needs_.member_pages.emplace_back(args[0], MembersRequest({args}).page);
    if (command.is(kListsKeys))
      needs_.key_pages.push_back(KeysRequest({args}, command.name == "SCAN").page);
    if (command.is(kListsEdges)) edge_page_ = EdgesRequest({args}).members();
  } catch (const Error&) {
    // It needs nothing, since its handler will find the same mistake.
  }
}

// Only a plain read may run beside a change that is half made, and only of keys that it cannot
// concern. A key that is unknown may be one that it has erased.
bool Preparation::waits_for_sole_charge(const Store& store, const Command* command) {
  if (!store.jobs.has_sole_charge()) return false;
  const Catalog& catalog = store.catalog;
  const auto is_apart = [&](std::string_view key) {
    const ItemId item = catalog.find(key);
    return item != kNoItem && !store.holds.is_held(catalog.set_of(item)) &&
           !store.jobs.may_be_half_made(catalog.forest().tag(catalog.set_of(item)));
  };
  if (command != nullptr && !command->is(kWrites | kReports | kReadsGraph | kListsEdges) &&
      (command->is(kStandalone) || !needs_.keys.empty()) &&
      std::ranges::all_of(needs_.keys, is_apart))
    return false;
  obstacle_ = [&jobs = store.jobs] { return jobs.has_sole_charge(); };
  return true;
}

bool Preparation::prepare(Store& store, const Upcoming& upcoming, bool is_transaction) {
  if (hold_loading_ && !hold_loading_->is_done) return false;
  obstacle_ = nullptr;
  if (hold_loading_ && hold_loading_->error) throw Error(*hold_loading_->error);
  if (needs_.writes) store.cache.check_fits(needs_);
  const auto add_keys = [&](auto& keys) {
    add_keys_ahead(upcoming, store.tuning.keys_ahead, keys);
  };
  if (!store.cache.prepare(needs_, add_keys, load_)) return false;
  return (!hold_ && !may_concern_holds(store, flags_)) ||
         hold_sets(store, upcoming, is_transaction);
}

// While a hold is loaded, other clients may create a key of the command, or change the options. It
// is then given up for another.
bool Preparation::hold_sets(Store& store, const Upcoming& upcoming, bool is_transaction) {
  Holds& holds = store.holds;
  const auto wait_for_release = [&] {
    obstacle_ = [&holds, seen = holds.releases()] { return holds.releases() == seen; };
    return false;
  };
  const std::vector<SetId> sets = sets_of(store.catalog, set_keys_);
  const Hold::Wants wants = wants_of(store, sets, is_transaction);
  if (hold_ && can_use_hold(store, sets, wants)) return true;
  if (hold_) drop_hold();
  if (needs_.writes && !holds.empty() && !holds.are_free(sets, needs_.keys))
    return wait_for_release();
  if (!wants.tallies && !wants.members) return true;
  hold_ = holds.take(sets, wants);
  if (!hold_) return wait_for_release();

  std::vector<std::string_view> ahead;
  if (wants.tallies) add_keys_ahead(upcoming, store.tuning.keys_ahead, ahead);
  hold_loading_ = store.jobs.start(load_hold(holds, hold_, {ahead.begin(), ahead.end()}));
  obstacle_ = [loading = hold_loading_] { return !loading->is_done; };
  return hold_loading_->is_done && prepare(store, upcoming, is_transaction);
}

Hold::Wants Preparation::wants_of(const Store& store, const std::vector<SetId>& sets,
                                  bool is_transaction) const {
  const auto has = [&](uint32_t flags) { return (flags_ & flags) != 0; };
  const bool has_unmended =
      std::ranges::any_of(sets, [&](SetId set) { return store.holds.with().awaits_mending(set); });
  Hold::Wants wants;
  wants.tallies = has(kJoins) && (store.rules.are_in_force() || has(kOnPair)) &&
                  !std::ranges::all_of(sets, [&](SetId set) { return store.rules.has_tally(set); });
  const bool reads_edges = (has(kRemoves) && store.entry.counters().edges.are_recorded()) ||
                           (has(kReadsGraph | kListsEdges) && store.config.settings.keep_edges &&
                            (is_transaction || in_one_set(store.catalog, set_keys_)));
  wants.edges = reads_edges || (has(kJoins) && has_unmended);
  wants.only_unmended = wants.edges && !reads_edges && !has(kErasesSet);
  wants.members = wants.edges || has(kErasesSet);
  if (!is_transaction && !has_unmended) wants.only_page = edge_page_;
  return wants;
}

bool Preparation::can_use_hold(Store& store, const std::vector<SetId>& sets,
                               const Hold::Wants& wants) {
  const Hold::Wants& has = hold_->wants();
  if (needs_.writes && store.holds.keeps_any_missing(needs_.keys)) return false;
  if (has.only_unmended && wants.members && !wants.only_unmended) return false;
  return !wants.tallies && has.members >= wants.members && has.edges >= wants.edges &&
         std::ranges::includes(hold_->sets(), sets) && store.holds.claim(*hold_);
}

}  // namespace uf
