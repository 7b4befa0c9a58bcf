#include "libuf/sets/key_dictionary.h"

#include <doctest/doctest.h>
#include <uf/limits.h>

#include <map>
#include <random>

namespace uf {
namespace {

TEST_CASE("the dictionary agrees with a map under random inserts and erasures") {
  std::mt19937 random(1);
  KeyDictionary dictionary(7);
  std::map<std::string, ItemId> model;
  size_t most_keys = 0;
  for (int step = 0; step < 120'000; ++step) {
    const uint32_t number = random() % 40'000;
    const std::string key =
        std::to_string(number) + std::string(number % 97 == 0 ? 4000 : number % 5, '\0');
    const auto known = model.find(key);
    REQUIRE(dictionary.find(key) == (known == model.end() ? kNoItem : known->second));
    if (known == model.end()) {
      model[key] = dictionary.insert(key);
    } else if (random() % 2 == 0) {
      dictionary.erase(known->second);
      model.erase(known);
    }
    most_keys = std::max(most_keys, model.size());
  }
  CHECK(dictionary.size() == model.size());
  CHECK(dictionary.id_limit() == most_keys);  // Erased keys' ids were used again.
  for (const auto& [key, id] : model) REQUIRE(dictionary.key(id) == key);
}

TEST_CASE("the dictionary keeps whole pages of the longest keys") {
  KeyDictionary dictionary;
  const auto key = [](uint32_t i) { return std::string(kMaxKeyBytes, static_cast<char>(i)); };
  for (uint32_t i = 0; i < 130; ++i) REQUIRE(dictionary.insert(key(i)) == ItemId{i});
  dictionary.erase(ItemId{0});
  for (uint32_t i = 1; i < 130; ++i) REQUIRE(dictionary.find(key(i)) == ItemId{i});
}

TEST_CASE("a batch interns a repeated new key once, and a batched find creates nothing") {
  KeyDictionary dictionary;
  dictionary.insert("old");
  const std::vector<std::string_view> keys = {"new", "old", "new", "007", "7"};
  std::vector<ItemId> ids(keys.size());
  dictionary.find_all(keys, ids);
  CHECK(ids == std::vector{kNoItem, ItemId{0}, kNoItem, kNoItem, kNoItem});
  dictionary.intern_all(keys, ids);
  CHECK(ids == std::vector{ItemId{1}, ItemId{0}, ItemId{1}, ItemId{2}, ItemId{3}});
}

}  // namespace
}  // namespace uf
