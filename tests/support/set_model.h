#pragma once

#include <uf/reply.h>

#include <span>

namespace uf::test {

// What the store should answer, for a handful of keys and in the plainest way.
class SetModel {
 public:
  Reply apply(const std::vector<std::string>& words);
  std::string text() const;  // Equal for models that behave alike.

 private:
  using Keys = std::span<const std::string>;
  struct Item {
    std::string key;
    int set;
    Reply value;
  };

  Item* find(const std::string& key);
  Item& find_or_create(const std::string& key);
  const std::string& name(int set) const;
  Reply unite(Keys keys);
  Reply split(Keys keys);
  Reply members(const Item* item) const;

  std::vector<Item> items_;  // The oldest first.
  int sets_made_ = 0;
};

}  // namespace uf::test
