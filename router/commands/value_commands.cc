#include "router/catalog/guards.h"
#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

Reply nils(size_t count) { return Reply::array(std::vector<Reply>(count)); }

void check_pairs(const Call& call) {
  if (call.args.size() % 2 != 0) fail("wrong number of arguments: the last key has no value");
}

Reply write_index_pairs(Call& call, Index& index, Effect::Kind kind) {
  check_pairs(call);
  for (size_t i = 0; i < call.args.size(); i += 2) {
    check_key(call.args[i]);
    check_value(call.args[i + 1]);
  }
  for (size_t i = 0; i < call.args.size(); i += 2)
    index.write(kind, call.args[i], call.args[i + 1]);
  return ok();
}

}  // namespace

Reply get(Call& call, ValueFetch fetch) {
  fetch.want_item(call.items[0], 0);
  return fetch.start(Reply::nil());
}

Reply get_many(Call& call, ValueFetch fetch) {
  for (size_t i = 0; i < call.items.size(); ++i) fetch.want_item(call.items[i], i);
  return fetch.start(nils(call.items.size()));
}

Reply set(Call& call, Editor& editor) {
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
  check_key(call.args[0]);
  if (must_exist && *must_exist != (call.items[0] != kNoItem)) return Reply::nil();
  editor.set_values(call.args.first(2), call.items);
  return ok();
}

Reply set_if_absent(Call& call, Editor& editor) {
  const bool is_absent = call.items[0] == kNoItem;
  if (is_absent) editor.set_values(call.args, call.items);
  return Reply::integer(is_absent);
}

Reply set_many(Call& call, Editor& editor) {
  check_pairs(call);
  editor.set_values(call.args, call.items);
  return ok();
}

Reply exists(Call& call) {
  return Reply::integer(std::ssize(call.items) - std::ranges::count(call.items, kNoItem));
}

Reply type(Call& call) { return Reply::status(call.items[0] == kNoItem ? "none" : "string"); }

Reply count(Call&, const Catalog& catalog) { return Reply::integer(catalog.size()); }

Reply index_get(Call& call, ValueFetch fetch) {
  for (size_t i = 0; i < call.args.size(); ++i) {
    check_key(call.args[i]);
    fetch.want_index(call.args[i], i);
  }
  return fetch.start(nils(call.args.size()));
}

Reply index_set(Call& call, Index& index) {
  return write_index_pairs(call, index, Effect::Kind::kIndexSet);
}

Reply index_add(Call& call, Index& index) {
  return write_index_pairs(call, index, Effect::Kind::kIndexAdd);
}

}  // namespace uf::commands
