#include "router/commands/lookups.h"

namespace uf::commands {
namespace {

Reply& place_in(Reply& reply, size_t place) {
  if (reply.type != Reply::Type::kArray) return reply;
  const bool is_page = reply.elements.back().type == Reply::Type::kArray;
  return (is_page ? reply.elements.back() : reply).elements[place];
}

}  // namespace

ItemId look_up(const Catalog& catalog, std::string_view key) {
  check_key(key);
  return catalog.keys.find(key);
}

std::vector<ItemId> look_up_all(const Catalog& catalog, Words keys) {
  for (const std::string_view key : keys) check_key(key);
  std::vector<ItemId> items(keys.size());
  catalog.keys.find_all(keys, items);
  return items;
}

size_t page_entries(const Call& call, size_t arg) {
  constexpr uint64_t kMaxPageEntries = 100'000;
  const uint64_t count = call.number(arg, "COUNT");
  if (count == 0) fail("COUNT must be at least 1");
  return std::min(count, kMaxPageEntries);
}

void ValueFetch::want_item(ItemId item, size_t place) {
  if (item == kNoItem) return;
  const ItemInfo& info = store_.catalog.info(item);
  if (info.size_class == 0) return;
  call_.spend(most_bytes_in(info.size_class));
  Request& request = requests_[info.location];
  request.step.items.push_back(store_.catalog.place_of_value(item));
  request.places.push_back(place);
  request.expected_bytes += most_bytes_in(info.size_class);
}

void ValueFetch::want_index(std::string_view key, size_t place) {
  constexpr size_t kTypicalValueBytes = 32;
  Request& request = requests_[store_.config.index_owners[index_bucket_of(key)]];
  request.step.index_keys.emplace_back(key);
  request.places.push_back(place);
  request.expected_bytes += key.size() + kTypicalValueBytes;
}

Reply ValueFetch::start(Reply reply) {
  if (requests_.empty()) return reply;
  struct Gathering {
    Reply reply;
    size_t nodes_left;
    LaterReply result;
  };
  const auto gathering =
      std::make_shared<Gathering>(Gathering{std::move(reply), requests_.size(), call_.defer()});
  for (auto& [node, request] : requests_) {
    ++call_.router.statistics().value_reads;
    const bool must_exist = !request.step.items.empty();
    store_.ledger.read(
        node, std::move(request.step), request.expected_bytes,
        [gathering, must_exist, node = node, places = std::move(request.places)](Answer& answer) {
          std::optional<Reply>& result = *gathering->result;
          if (gathering->nodes_left == 0) return;
          if (must_exist && std::ranges::count(answer.values, std::optional<std::string>()) > 0) {
            answer.error =
                fmt::format("UNAVAILABLE node {} has lost a value; run ufctl verify", index(node));
          }
          if (!answer.error.empty()) {
            gathering->nodes_left = 0;
            result = Reply::error(Error::parse(answer.error));
            return;
          }
          for (size_t i = 0; i < places.size(); ++i) {
            if (auto& value = answer.values[i])
              place_in(gathering->reply, places[i]) = {Reply::Type::kString, 0, std::move(*value)};
          }
          if (--gathering->nodes_left == 0) result = std::move(gathering->reply);
        });
  }
  return {};
}

}  // namespace uf::commands
