#include "router/graph/upkeep.h"

#include <xxhash.h>

namespace uf {
namespace {

uint64_t hash_of(const std::vector<TypeLimit>& limits) {
  std::string bytes;
  for (const TypeLimit& limit : limits) {
    put_text(bytes, limit.type);
    put_number(bytes, limit.most);
  }
  return bytes.empty() ? 0 : XXH3_64bits(bytes.data(), bytes.size()) | 1;
}

}  // namespace

void Upkeep::follow_settings() {
  const Catalog& catalog = with_.catalog;
  const bool has_joined_keys = catalog.size() > catalog.set_count();
  EdgeState& edges = with_.entry.edge_state();
  if (with_.settings.keep_edges && !edges.are_recorded()) {
    edges = {EdgeState::Stage::kRecorded, 0,
             has_joined_keys ? with_.entry.counters().next_serial : 0};
  } else if (!with_.settings.keep_edges && catalog.size() == 0) {
    edges = {};
    mending_ = {};
  }

  const uint64_t hash = hash_of(with_.settings.max_per_set);
  uint64_t& limits_met = with_.entry.rule_state().limits_met;
  if (limits_met != hash) limits_met = has_joined_keys ? 0 : hash;
  if (std::exchange(limits_hash_, hash) != hash) {
    with_.rules.limits_have_changed();
    census_ = {};
    rule_breakers_ = counted_at_event_ = std::nullopt;
  }
  if (limits_met == hash) rule_breakers_ = 0;
}

// No set can newly break a limit. So the count is repeated only while it finds some, or may have
// missed one, and the sets have changed since.
void Upkeep::poll() {
  const Counters& counters = with_.entry.counters();
  if (counters.edges.are_being_mended() && may_begin(mending_))
    mending_.job = with_.jobs.start(mend_all());
  if (counters.rules.limits_met != limits_hash_ && counted_at_event_ != counters.next_event &&
      may_begin(census_))
    census_.job = with_.jobs.start(count_rule_breakers());
}

// One that has failed, for a node's sake, is tried again.
bool Upkeep::may_begin(Chore& chore) {
  const Time now = with_.environment.now();
  if (chore.job && chore.job->is_done) {
    chore.job.reset();
    chore.not_before = std::max(chore.not_before, now + with_.tuning.tour_delay);
  }
  return !chore.job && now >= chore.not_before;
}

// Loading a set's edges mends them.
Job<> Upkeep::mend_all() {
  EdgeState& edges = with_.entry.edge_state();
  Tour tour(holds_, {.members = true, .edges = true, .only_unmended = true}, edges.unmended_from);
  while (edges.are_being_mended()) {
    const std::shared_ptr<Hold> hold = co_await tour.next();
    for (const SetId set : hold->sets()) with_.mended_early.erase(with_.catalog.forest().tag(set));
    edges.unmended_from = tour.is_over() ? edges.unmended_until : tour.cursor();
  }
  with_.mended_early.clear();
  with_.commits.checkpoint();
}

Job<> Upkeep::count_rule_breakers() {
  constexpr int kRestPerCount = 9;
  const Time started = with_.environment.now();
  const uint64_t first_event = with_.entry.counters().next_event;
  const uint64_t breakers_joined = with_.rules.breakers_joined();
  uint64_t breakers = 0;
  for (Tour tour(holds_, {.tallies = true}); !tour.is_over();) {
    const std::shared_ptr<Hold> hold = co_await tour.next();
    for (const SetId set : hold->sets()) breakers += with_.rules.breaks_a_limit(set) ? 1 : 0;
  }
  rule_breakers_ = breakers;
  const bool is_exact = breakers_joined == with_.rules.breakers_joined();
  counted_at_event_ = is_exact ? std::optional(first_event) : std::nullopt;
  const Time now = with_.environment.now();
  census_.not_before = now + kRestPerCount * (now - started);
  if (breakers > 0 || !is_exact) co_return;
  with_.entry.rule_state().limits_met = limits_hash_;
  with_.commits.checkpoint();
}

}  // namespace uf
