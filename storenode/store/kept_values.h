#pragma once

#include <map>

#include "storenode/store/records.h"

namespace uf {

// The values of departed items. Each stays where it was until its departure is durable on every
// node, since a rebuild may need it.
class KeptValues {
 public:
  struct Value {
    Birth birth;
    Tag prefix;

    auto operator<=>(const Value&) const = default;
  };

  void add(Position position, std::string_view departures) {
    Effect effect;
    for (EffectReader reader(departures); reader.next(effect);) {
      if (effect.kind != Effect::Kind::kKeptValue) continue;
      const Tag prefix = effect.number;
      if (!reader.next(effect)) fail("a record of departures is damaged");
      const Value value{effect.item.birth, prefix};
      by_position_.emplace_hint(by_position_.end(), position, value);
      latest_[value] = std::max(latest_[value], position);
    }
  }

  bool has(const Value& value) const { return latest_.contains(value); }

  // Those that no later departure needs. An item may have come back, and have the same one again.
  std::vector<Value> needed_only_through(Position through) const {
    std::vector<Value> values;
    for (auto at = by_position_.begin(); at != by_position_.end() && at->first <= through; ++at) {
      if (latest_.at(at->second) == at->first) values.push_back(at->second);
    }
    return values;
  }

  void forget_through(Position through) {
    for (auto at = by_position_.begin(); at != by_position_.end() && at->first <= through;
         at = by_position_.erase(at)) {
      const auto latest = latest_.find(at->second);
      if (latest != latest_.end() && latest->second == at->first) latest_.erase(latest);
    }
  }

 private:
  std::multimap<Position, Value> by_position_;
  std::map<Value, Position> latest_;
};

}  // namespace uf
