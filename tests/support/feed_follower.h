#pragma once

#include "tests/support/keys.h"

namespace uf::test {

// Knows nothing but what the change feed tells it.
struct FeedFollower {
  void catch_up(Client& client) {
    for (Changes page = client.changes(cursor, 7); !page.events.empty();
         page = client.changes(cursor, 7)) {
      for (const Change& change : page.events) apply(change);
      cursor = page.cursor;
    }
  }

  void apply(const Change& change) {
    const auto rename = [&](const std::string& from, const std::string& to) {
      names.try_emplace(from, from);
      for (auto& [key, name] : names) name = name == from ? to : name;
    };
    names.try_emplace(change.name, change.name);
    for (const std::string& key : change.keys) {
      if (change.type == Change::Type::kMerge) rename(key, change.name);
      if (change.type == Change::Type::kRename) rename(change.name, key);
      if (change.type == Change::Type::kSplit) names[key] = change.keys[0];
      if (change.type == Change::Type::kDelete) names.erase(key);
    }
  }

  Names names;
  uint64_t cursor = 0;
};

inline Names without_lone_keys(Names names) {
  std::map<std::string, int> sizes;
  for (const auto& [key, name] : names) ++sizes[name];
  std::erase_if(names, [&](const auto& one) { return sizes[one.second] == 1; });
  return names;
}

}  // namespace uf::test
