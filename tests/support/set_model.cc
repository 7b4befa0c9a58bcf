#include "tests/support/set_model.h"

#include <algorithm>

#include "libuf/base/check.h"

namespace uf::test {

Reply SetModel::apply(const std::vector<std::string>& words) {
  const std::string& command = words.at(0);
  const std::string& key = words.at(1);
  if (command == "UF.UNION") return unite(Keys(words).subspan(1));
  if (command == "UF.SPLIT") return split(Keys(words).subspan(1));
  if (command == "SET") {
    find_or_create(key).value = Reply::string(words.at(2));
    return Reply::status("OK");
  }
  if (command == "DEL")
    return Reply::integer(std::erase_if(items_, [&](const Item& one) { return one.key == key; }));

  const Item* item = find(key);
  if (command == "GET") return item != nullptr ? item->value : Reply::nil();
  if (command == "UF.FIND") return item != nullptr ? Reply::string(name(item->set)) : Reply::nil();
  if (command == "UF.SIZE")
    return Reply::integer(item != nullptr ? std::ranges::count(items_, item->set, &Item::set) : 0);
  if (command == "UF.MEMBERS") return members(item);
  UF_CHECK(command == "UF.SAME");
  const Item* other = find(words.at(2));
  return Reply::integer(item != nullptr && other != nullptr && item->set == other->set);
}

std::string SetModel::text() const {
  std::string text;
  for (const Item& item : items_)
    text += item.key + ' ' + name(item.set) + ' ' + item.value.text + '\n';
  return text;
}

SetModel::Item* SetModel::find(const std::string& key) {
  const auto found = std::ranges::find(items_, key, &Item::key);
  return found == items_.end() ? nullptr : &*found;
}

SetModel::Item& SetModel::find_or_create(const std::string& key) {
  Item* item = find(key);
  return item != nullptr ? *item : items_.emplace_back(Item{key, ++sets_made_});
}

const std::string& SetModel::name(int set) const {
  return std::ranges::find(items_, set, &Item::set)->key;
}

Reply SetModel::unite(Keys keys) {
  const int united = ++sets_made_;
  for (const std::string& key : keys) {
    const int set = find_or_create(key).set;
    for (Item& item : items_) {
      if (item.set == set) item.set = united;
    }
  }
  return Reply::string(name(united));
}

Reply SetModel::split(Keys keys) {
  for (const std::string& key : keys) {
    if (find(key) == nullptr || find(key)->set != find(keys[0])->set)
      return Reply::error({ErrorKind::kInvalid, "not keys of one set"});
  }
  const int part = ++sets_made_;
  for (const std::string& key : keys) find(key)->set = part;
  return Reply::string(name(part));
}

Reply SetModel::members(const Item* item) const {
  Reply entries = Reply::array();
  for (const Item& member : items_) {
    if (item != nullptr && member.set == item->set)
      entries.elements.insert(entries.elements.end(), {Reply::string(member.key), member.value});
  }
  return Reply::array({Reply::string("0"), entries});
}

}  // namespace uf::test
