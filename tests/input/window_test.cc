#include "tools/import/window.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <random>

namespace uf::test {
namespace {

// The plainest union-find: a set is named by its oldest key.
class Model {
 public:
  void unite(std::span<const std::string_view> keys) {
    for (const std::string_view key : keys) {
      if (births_.emplace(key, names_.size()).second) names_.emplace_back(key);
    }
    for (const std::string_view key : keys) {
      std::string older = name_of(keys[0]);
      std::string newer = name_of(key);
      if (births_[newer] < births_[older]) std::swap(older, newer);
      if (older != newer) std::ranges::replace(names_, newer, older);
    }
  }

  std::map<std::string, std::string> names() {
    std::map<std::string, std::string> all;
    for (const auto& [key, birth] : births_) all[key] = names_[birth];
    return all;
  }

 private:
  std::string name_of(std::string_view key) { return names_[births_[std::string(key)]]; }

  std::map<std::string, size_t> births_;
  std::vector<std::string> names_;  // By birth.
};

TEST_CASE("joining rows in windows of any size gives the sets and names of row by row") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    std::mt19937 random(seed);
    const size_t distinct_keys = seed == 0 ? 3500 : 2 + random() % 300;
    const size_t max_keys = 2 + random() % 6;
    Model by_rows;
    Model by_windows;
    import::Window window;
    const auto drain = [&] {
      window.drain(max_keys, [&](auto keys) {
        REQUIRE(keys.size() <= max_keys);
        by_windows.unite(keys);
      });
    };
    for (size_t rows = 0; rows < distinct_keys / 2;) {
      input::KeyGroups batch;
      for (size_t left = 1 + random() % 90; left > 0; --left, ++rows) {
        for (size_t count = 1 + random() % 3; count > 0; --count) {
          const size_t number = random() % distinct_keys;
          batch.add_copy(std::string(number % 19, 'k') + std::to_string(number));
        }
        batch.close_group({});
        by_rows.unite(batch.keys_of(batch.groups.size() - 1));
      }
      window.add(batch);
      if (seed % 2 == 1 && random() % 2 == 0) drain();
    }
    drain();
    CHECK(window.keys() == 0);
    CHECK_MESSAGE(by_windows.names() == by_rows.names(), "seed ", seed);
  }
}

}  // namespace
}  // namespace uf::test
