#pragma once

#include <uf/store_options.h>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "libuf/placement/placement.h"

namespace uf {

// Store options by their flags' names, such as "epsilon". Only "deny-key" has several values.
using OptionTexts = std::map<std::string, std::vector<std::string>>;

OptionTexts texts_of(const StoreOptions& options);  // Of those that are given.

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

  // Throws, changing nothing, if the name or the value is wrong.
  void set(const std::string& name, const std::vector<std::string>& values);
  void set_all(const OptionTexts& texts);
  OptionTexts texts() const;
};

}  // namespace uf
