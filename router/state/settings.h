#pragma once

#include <uf/store_options.h>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "libuf/placement/placement.h"

namespace uf {

// Store options by their flags' names, such as "epsilon". A repeatable one has any number of
// values.
using OptionTexts = std::map<std::string, std::vector<std::string>>;

OptionTexts texts_of(const StoreOptions& options);  // Of those that are given.

// A rule: a set may have at most so many keys that start with `type` and a colon.
struct TypeLimit {
  std::string type;
  uint64_t most = 0;

  auto operator<=>(const TypeLimit&) const = default;
};

// The store options in force.
struct Settings {
  double epsilon = 0.1;
  uint64_t reserve = 10'000;
  Policy policy = Policy::kAdaptive;
  bool refuse_oversize = false;
  uint64_t max_set_size = 0;
  std::set<std::string, std::less<>> deny_keys;
  bool deny_placeholders = false;
  uint64_t move_rate = 0;
  uint64_t feed_mib = 16;
  bool keep_edges = false;
  std::vector<TypeLimit> max_per_set;  // Sorted.

  // Throws, changing nothing, if the name or the value is wrong.
  void set(const std::string& name, const std::vector<std::string>& values);
  void set_all(const OptionTexts& texts);
  OptionTexts texts() const;
};

struct OptionSpec {
  std::string name;
  std::string placeholder;  // As in --reserve N.
  std::string help;
  uint64_t least = 0;  // With `most`, the range of a whole number.
  uint64_t most = 0;
  std::vector<std::string> choices{};  // For a bool in Settings: the word for false, then for true.
};

// The table of store options, from which their flags, text forms and checks are made. Calls
// visit(spec, member of StoreOptions, member of Settings) for each.
void for_each_option(const auto& visit) {
  using Given = StoreOptions;
  visit({"epsilon", "E", "Spare room on each node, above 0 and below 1 [0.1]"}, &Given::epsilon,
        &Settings::epsilon);
  visit({"reserve", "N", "The item count to provision for [10000]", 0, kMostReserve},
        &Given::reserve, &Settings::reserve);
  visit({"policy",
         "",
         "How sets are placed [adaptive]",
         0,
         0,
         {"adaptive", "paper", "paper-exact", "small-large-rebalance"}},
        &Given::policy, &Settings::policy);
  visit({"oversize",
         "",
         "What happens to a set that fits on no node [spread]",
         0,
         0,
         {"spread", "refuse"}},
        &Given::oversize, &Settings::refuse_oversize);
  visit({"max-set-size", "N", "Refuse larger sets; 0 for no limit [0]", 0, INT64_MAX},
        &Given::max_set_size, &Settings::max_set_size);
  visit({"deny-key", "KEY", "Refuse to create or join this key; repeatable"}, &Given::deny_keys,
        &Settings::deny_keys);
  visit({"deny-placeholders",
         "",
         "The same for null, undefined, NaN and the like",
         0,
         0,
         {"false", "true"}},
        &Given::deny_placeholders, &Settings::deny_placeholders);
  visit({"move-rate", "N", "Items moved a second; 0 for no limit [0]", 0, UINT32_MAX},
        &Given::move_rate, &Settings::move_rate);
  visit({"feed-mib", "MIB", "How much of the change feed to keep [16]", 1, 1 << 20},
        &Given::feed_mib, &Settings::feed_mib);
  visit({"keep-edges",
         "",
         "Record each join, so that it can be explained and taken back",
         0,
         0,
         {"false", "true"}},
        &Given::keep_edges, &Settings::keep_edges);
  visit({"max-per-set", "TYPE=N", "Allow a set at most N keys that start with TYPE:; repeatable"},
        &Given::max_per_set, &Settings::max_per_set);
}

}  // namespace uf
