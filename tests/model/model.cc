#include "tests/model/model.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "libuf/base/check.h"

namespace uf::test {
namespace {

Reply each(const Line& keys, const std::function<Reply(const std::string&)>& answer) {
  Reply all = Reply::array();
  for (const std::string& key : keys) all.elements.push_back(answer(key));
  return all;
}

}  // namespace

Reply Model::run(const Line& line) {
  const Line args(line.begin() + 1, line.end());
  if (is_on_edges(line)) return run_on_edges(line[0], args);
  return is_write(line) ? write(line[0], args) : read(line[0], args);
}

Reply Model::write(const std::string& name, const Line& args) {
  if (name == "UF.UNION") return unite(args);
  if (name == "UF.SPLIT") return split(args);
  if (name == "UF.ADD") return Reply::integer(create(args[0]));
  if (name == "DEL") return erase_all(args);
  if (name == "UF.DELSET") {
    const Line set = members(args[0]);
    return erase_all({set.rbegin(), set.rend()});
  }
  if (name == "UF.CONFIG") {
    set_option(args[1], args.size() > 2 ? args[2] : "");
    return Reply::status("OK");
  }
  Reply names = Reply::array();
  for (size_t i = 0; i < args.size(); i += 2) {
    if (name == "UF.MUNION") {
      names.elements.push_back(unite({args[i], args[i + 1]}));
    } else if (name == "UF.INDEX.SET") {
      index[args[i]] = args[i + 1];
    } else if (name == "UF.INDEX.ADD") {
      index.emplace(args[i], args[i + 1]);
    } else {
      create(args[i]);
      items[args[i]].value = args[i + 1];
    }
  }
  return name == "UF.MUNION" ? names : Reply::status("OK");
}

Reply Model::read(const std::string& name, const Line& args) const {
  if (name == "DBSIZE") return Reply::integer(std::ssize(items));
  if (name == "EXISTS") return Reply::integer(items.contains(args[0]));
  if (name == "GET") return value_of(args[0]);
  if (name == "MGET") return each(args, [&](auto& key) { return value_of(key); });
  if (name == "UF.FIND") return name_of(args[0]);
  if (name == "UF.MFIND") return each(args, [&](auto& key) { return name_of(key); });
  if (name == "UF.SIZE") return Reply::integer(std::ssize(members(args[0])));
  if (name == "UF.SAME") return Reply::integer(std::ranges::count(members(args[0]), args[1]));
  if (name == "UF.MEMBERS") return list(args);
  if (name == "UF.EXPORT") return export_all();
  if (name != "UF.INDEX.GET") fail("the model does not know {}", name);
  return each(args, [&](auto& key) {
    return index.contains(key) ? Reply::string(index.at(key)) : Reply::nil();
  });
}

std::string Model::option(const std::string& name) const {
  return options.contains(name) ? options.at(name) : "";
}

Line Model::members(const std::string& key) const {
  const auto found = items.find(key);
  if (found == items.end()) return {};
  std::vector<std::pair<uint64_t, const std::string*>> by_age;
  for (const auto& [other, item] : items) {
    if (item.set == found->second.set) by_age.emplace_back(item.birth, &other);
  }
  std::ranges::sort(by_age);
  Line keys;
  for (const auto& [birth, member] : by_age) keys.push_back(*member);
  return keys;
}

bool Model::create(const std::string& key) {
  ++next_serial;
  return items.emplace(key, Item{next_serial, next_serial}).second;
}

Reply Model::unite(const Line& keys, const Edge& like) {
  std::set<std::string> names;
  std::vector<Line> parts;
  size_t size = 0;
  for (const std::string& key : keys) {
    const Line set = items.contains(key) ? members(key) : Line{key};
    if (names.insert(set[0]).second) size += parts.emplace_back(set).size();
  }
  const uint64_t limit = std::stoull("0" + option("max-set-size"));
  if (names.size() > 1 && limit != 0 && size > limit) return refusal(ErrorKind::kLimit);
  if (breaks_a_rule(parts)) return refusal(ErrorKind::kDenied);

  for (const std::string& key : keys) {
    create(key);
    const uint64_t from = items[key].set;
    const uint64_t into = items[keys[0]].set;
    for (auto& [other, item] : items) item.set = item.set == from ? into : item.set;
  }
  for (const std::string& key : keys) {
    if (option("keep-edges") == "true") {
      add_edge({keys[0], key, like.label, like.score});
    } else if (records_edges && parts.size() > 1) {
      add_edge({keys[0], key, "(unrecorded)"});
    }
  }
  Reply name = name_of(keys[0]);
  names.erase(name.text);
  if (!names.empty()) announce("merge", name.text, {names.begin(), names.end()});
  return name;
}

Reply Model::split(const Line& keys) {
  const Line before = members(keys[0]);
  const std::set<std::string> leaving(keys.begin(), keys.end());
  for (const std::string& key : leaving) {
    if (std::ranges::count(before, key) == 0) return refusal(ErrorKind::kInvalid);
  }
  if (leaving.size() < before.size()) {
    cut_off(leaving, /*are_erased=*/false);
    split_off(leaving);
  }
  return name_of(keys[0]);
}

void Model::split_off(const std::set<std::string>& leaving) {
  const Line before = members(*leaving.begin());
  const auto rest = std::ranges::find_if(before, [&](auto& key) { return !leaving.contains(key); });
  ++next_serial;
  for (const std::string& key : leaving) items[key].set = next_serial;
  if (*rest != before[0]) announce("rename", before[0], {*rest});
  announce("split", *rest, {leaving.begin(), leaving.end()});
}

Reply Model::erase_all(const Line& keys) {
  cut_off({keys.begin(), keys.end()}, /*are_erased=*/true);
  return Reply::integer(std::ranges::count_if(keys, [&](auto& key) { return erase(key); }));
}

bool Model::erase(const std::string& key) {
  Line set = members(key);
  if (items.erase(key) == 0) return false;
  std::erase_if(forbidden,
                [&](const auto& pair) { return pair.first == key || pair.second == key; });
  if (set[0] == key && set.size() > 1) announce("rename", key, {set[1]});
  std::erase(set, key);
  announce("delete", set.empty() ? key : set[0], {key});
  return true;
}

void Model::announce(const char* type, const std::string& name, Line keys) {
  keys.insert(keys.begin(), {type, name});
  events.push_back(each(keys, Reply::string));
}

Reply Model::name_of(const std::string& key) const {
  return items.contains(key) ? Reply::string(members(key)[0]) : Reply::nil();
}

Reply Model::value_of(const std::string& key) const {
  const auto found = items.find(key);
  return found != items.end() && found->second.value ? Reply::string(*found->second.value)
                                                     : Reply::nil();
}

// The sets are small enough for one page.
Reply Model::list(const Line& args) const {
  Reply entries = Reply::array();
  for (const std::string& member : members(args[0])) {
    entries.elements.push_back(Reply::string(member));
    if (args.back() == "WITHVALUES") entries.elements.push_back(value_of(member));
  }
  return Reply::array({Reply::string("0"), std::move(entries)});
}

Reply Model::export_all() const {
  std::map<uint64_t, std::string> by_age;
  for (const auto& [key, item] : items) by_age[item.birth] = key;
  Reply rows = Reply::array();
  for (const auto& [birth, key] : by_age)
    rows.elements.insert(rows.elements.end(), {Reply::string(key), name_of(key)});
  return rows;
}

uint64_t Model::capacity(size_t item_count, size_t node_count) const {
  const uint64_t percent = 100 + std::lround(std::stod(options.at("epsilon")) * 100);
  const uint64_t planned = std::max<uint64_t>(item_count, std::stoull(options.at("reserve")));
  return (percent * planned + 100 * node_count - 1) / (100 * node_count);
}

std::string Model::difference(const Model& found) const {
  for (const auto& [key, item] : items) {
    if (found.members(key) != members(key)) {
      return fmt::format("the set of {} is [{}], not [{}]", key, text_of(found.members(key)),
                         text_of(members(key)));
    }
    if (found.value_of(key) != value_of(key)) {
      return fmt::format("the value of {} is {}, not {}", key, text_of(found.value_of(key)),
                         text_of(value_of(key)));
    }
  }
  if (found.items.size() != items.size()) return "there are keys that should not exist";
  if (found.options != options) return "the options differ";
  if (std::multiset(found.edges.begin(), found.edges.end()) !=
      std::multiset(edges.begin(), edges.end()))
    return "the edges differ";
  return found.index == index ? "" : "the index differs";
}

std::string Model::text() const {
  std::string text = text_of(export_all());
  for (const auto& [key, item] : items) text += text_of(value_of(key)) + text_of(edges_of(key));
  for (const auto& [a, b] : forbidden) text += text_of(Line{"forbid", a, b});
  return text;
}

bool is_write(const Line& line) {
  static const std::set<std::string> writes = {
      "UF.UNION",      "UF.MUNION", "UF.ADD",       "UF.SPLIT",     "DEL",      "SET",
      "MSET",          "UF.CONFIG", "UF.INDEX.SET", "UF.INDEX.ADD", "UF.JOIN",  "UF.RETRACT",
      "UF.RETRACTALL", "UF.DETACH", "UF.FORBID",    "UF.ALLOW",     "UF.DELSET"};
  return writes.contains(line[0]);
}

bool reads_nodes(const Line& line) {
  return line[0].ends_with("GET") || line.back() == "WITHVALUES";
}

Reply refusal(ErrorKind kind) { return {Reply::Type::kError, 0, std::string(error_prefix(kind))}; }

std::string text_of(const Line& line) {
  std::string text;
  for (const std::string& word : line) text += (text.empty() ? "" : " ") + word;
  return text;
}

std::string text_of(const Reply& reply) {
  if (reply.is_nil()) return "nil";
  if (reply.type == Reply::Type::kInteger) return std::to_string(reply.number);
  if (reply.type < Reply::Type::kArray) return '"' + reply.text + '"';
  Line elements;
  for (const Reply& element : reply.elements) elements.push_back(text_of(element));
  return '[' + text_of(elements) + ']';
}

}  // namespace uf::test
