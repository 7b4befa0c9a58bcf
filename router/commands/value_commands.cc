#include "router/commands/handlers.h"
#include "router/commands/lookups.h"
#include "router/core/index_transfer.h"

namespace uf::commands {
namespace {

Reply nils(size_t count) { return Reply::array(std::vector<Reply>(count)); }

void check_pairs(const Call& call) {
  if (call.args.size() % 2 != 0) fail("wrong number of arguments: the last key has no value");
}

Reply write_index_pairs(Call& call, Effect::Kind kind) {
  check_pairs(call);
  for (size_t i = 0; i < call.args.size(); i += 2) {
    check_key(call.args[i]);
    check_value(call.args[i + 1]);
  }
  Store& store = call.store();
  for (size_t i = 0; i < call.args.size(); i += 2)
    write_index(store, kind, call.args[i], call.args[i + 1]);
  return ok();
}

}  // namespace

Reply get(Call& call) {
  ValueFetch fetch(call);
  fetch.want_item(look_up(call.store().catalog, call.args[0]), 0);
  return fetch.start(Reply::nil());
}

Reply get_many(Call& call) {
  ValueFetch fetch(call);
  const std::vector<ItemId> items = look_up_all(call.store().catalog, call.args);
  for (size_t i = 0; i < items.size(); ++i) fetch.want_item(items[i], i);
  return fetch.start(nils(items.size()));
}

Reply set(Call& call) {
  std::optional<bool> must_exist;
  for (size_t i = 2; i < call.args.size(); ++i) {
    if (!must_exist && (call.has_word(i, "NX") || call.has_word(i, "XX"))) {
      must_exist = call.has_word(i, "XX");
    } else if (!call.has_word(i, "KEEPTTL")) {
      fail(
          "SET takes only NX or XX here: keys do not expire, and MULTI with GET reads the old "
          "value");
    }
  }
  Store& store = call.store();
  if (must_exist && *must_exist != (look_up(store.catalog, call.args[0]) != kNoItem))
    return Reply::nil();
  store.editor.set_values(call.args.first(2));
  return ok();
}

Reply set_if_absent(Call& call) {
  Store& store = call.store();
  const bool is_absent = look_up(store.catalog, call.args[0]) == kNoItem;
  if (is_absent) store.editor.set_values(call.args);
  return Reply::integer(is_absent);
}

Reply set_many(Call& call) {
  check_pairs(call);
  call.store().editor.set_values(call.args);
  return ok();
}

Reply erase(Call& call) {
  for (const std::string_view key : call.args) check_key(key);
  Editor& editor = call.store().editor;
  return Reply::integer(
      std::ranges::count_if(call.args, [&](auto key) { return editor.erase(key); }));
}

Reply exists(Call& call) {
  const std::vector<ItemId> items = look_up_all(call.store().catalog, call.args);
  return Reply::integer(std::ssize(items) - std::ranges::count(items, kNoItem));
}

Reply type(Call& call) {
  return Reply::status(look_up(call.store().catalog, call.args[0]) == kNoItem ? "none" : "string");
}

Reply count(Call& call) { return Reply::integer(call.store().catalog.keys.size()); }

Reply index_get(Call& call) {
  ValueFetch fetch(call);
  for (size_t i = 0; i < call.args.size(); ++i) {
    check_key(call.args[i]);
    fetch.want_index(call.args[i], i);
  }
  return fetch.start(nils(call.args.size()));
}

Reply index_set(Call& call) { return write_index_pairs(call, Effect::Kind::kIndexSet); }

Reply index_add(Call& call) { return write_index_pairs(call, Effect::Kind::kIndexAdd); }

}  // namespace uf::commands
