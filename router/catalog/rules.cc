#include "router/catalog/rules.h"

#include "libuf/base/text.h"
#include "libuf/wire/edges.h"

namespace uf {

void Rules::limits_have_changed() {
  ++version_;
  tallies_.clear();
}

bool Rules::is_small(SetId set) const {
  return catalog_.forest().size(set) <= tuning_.largest_uncached_tally;
}

bool Rules::has_tally(SetId set) const {
  return (is_small(set) && !catalog_.has_absent_members(set)) || tallies_.contains(set);
}

std::optional<size_t> Rules::limit_on(std::string_view key) const {
  const size_t colon = key.find(':');
  if (colon == std::string_view::npos) return {};
  const std::string_view type = key.substr(0, colon);
  const auto limit = std::ranges::lower_bound(
      limits_, type, {}, [](const TypeLimit& one) { return std::string_view(one.type); });
  if (limit == limits_.end() || limit->type != type) return {};
  return limit - limits_.begin();
}

void Rules::count(ItemId item, Tally& tally) const {
  tally.counts.resize(limits_.size());
  if (const auto limit = limit_on(catalog_.keys().key(item))) ++tally.counts[*limit];
  const Birth birth = catalog_.forest().birth(item);
  for (const Birth partner : decode_births(catalog_.forbidden(item)))
    tally.forbidden.insert(std::minmax(birth, partner));
}

// A set without a tally is small, or has grown from small ones within one command.
const Rules::Tally& Rules::tally_of(SetId set, Tally& scratch) {
  if (const auto kept = tallies_.find(set); kept != tallies_.end()) return kept->second;
  UF_CHECK(!catalog_.has_absent_members(set));
  Tally& tally = is_small(set) ? scratch : tallies_[set];
  catalog_.forest().members(set, 0, SIZE_MAX, members_);
  for (const ItemId item : members_) count(item, tally);
  return tally;
}

bool Rules::breaks_a_limit(const Tally& tally) const {
  for (size_t i = 0; i < limits_.size(); ++i) {
    if (tally.counts[i] > limits_[i].most) return true;
  }
  return false;
}

bool Rules::breaks_a_limit(SetId set) {
  Tally scratch;
  return breaks_a_limit(tally_of(set, scratch));
}

// A set that is over a limit already may grow, as long as it does not get worse.
std::optional<std::string> Rules::objection(std::span<const SetId> sets, Keys newcomers) {
  std::vector<Tally> scratch(sets.size());
  std::vector<const Tally*> parts(sets.size());
  for (size_t i = 0; i < sets.size(); ++i) {
    parts[i] = &tally_of(sets[i], scratch[i]);
    if (breaks_a_limit(*parts[i])) ++breakers_joined_;
  }
  std::vector<uint64_t> sums(limits_.size());
  for (const std::string_view key : newcomers) {
    if (const auto limit = limit_on(key)) ++sums[*limit];
  }
  for (size_t i = 0; i < limits_.size(); ++i) {
    uint64_t allowed = limits_[i].most;
    for (const Tally* part : parts) {
      sums[i] += part->counts[i];
      allowed = std::max(allowed, part->counts[i]);
    }
    if (sums[i] <= allowed) continue;
    return fmt::format("would put {} keys of the type {} in one set, above --max-per-set {}={}",
                       sums[i], quote(limits_[i].type), printable(limits_[i].type),
                       limits_[i].most);
  }

  // The part with the most pairs is only looked into.
  std::ranges::sort(parts, std::greater(),
                    [](const Tally* part) { return part->forbidden.size(); });
  std::set<std::pair<Birth, Birth>> seen;
  for (size_t i = 1; i < parts.size(); ++i) {
    for (const auto& pair : parts[i]->forbidden) {
      if (parts[0]->forbidden.contains(pair) || !seen.insert(pair).second)
        return describe(pair, sets);
    }
  }
  return {};
}

std::string Rules::describe(std::pair<Birth, Birth> pair, std::span<const SetId> sets) const {
  std::vector<std::string> keys;
  for (const Birth birth : {pair.first, pair.second}) {
    for (const SetId set : sets) {
      if (const ItemId item = catalog_.member_born_at(set, birth); item != kNoItem)
        keys.push_back(quote(catalog_.keys().key(item)));
    }
  }
  if (keys.size() < 2) return "would put a forbidden pair in one set";
  return fmt::format("would put the forbidden pair {} and {} in one set", keys[0], keys[1]);
}

void Rules::merge(SetId into, SetId from) {
  if (tallies_.empty() || (!tallies_.contains(into) && !tallies_.contains(from))) return;
  const auto can_count = [&](SetId set) {
    return has_tally(set) || !catalog_.has_absent_members(set);
  };
  if (can_count(into) && can_count(from)) {
    for (const SetId set : {into, from}) {
      if (Tally scratch; &tally_of(set, scratch) == &scratch) remember(set, std::move(scratch));
    }
    Tally& sum = tallies_[into];
    Tally& other = tallies_[from];
    for (size_t i = 0; i < limits_.size(); ++i) sum.counts[i] += other.counts[i];
    if (sum.forbidden.size() < other.forbidden.size()) sum.forbidden.swap(other.forbidden);
    sum.forbidden.merge(other.forbidden);
  } else {
    forget(into);
  }
  forget(from);
}

void Rules::enter(ItemId item) {
  if (tallies_.empty()) return;
  if (const auto kept = tallies_.find(catalog_.set_of(item)); kept != tallies_.end())
    count(item, kept->second);
}

void Rules::leave(ItemId item) {
  const auto kept = tallies_.find(catalog_.set_of(item));
  if (kept == tallies_.end()) return;
  Tally own;
  count(item, own);
  for (size_t i = 0; i < limits_.size(); ++i) kept->second.counts[i] -= own.counts[i];
  for (const auto& pair : own.forbidden) kept->second.forbidden.erase(pair);
  if (catalog_.forest().size(kept->first) == 1) tallies_.erase(kept);
}

}  // namespace uf
