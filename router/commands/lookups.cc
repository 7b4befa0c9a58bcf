#include "router/commands/lookups.h"

namespace uf::commands {
namespace {

Reply& place_in(Reply& reply, size_t place) {
  if (reply.type != Reply::Type::kArray) return reply;
  const bool is_page = reply.elements.back().type == Reply::Type::kArray;
  return (is_page ? reply.elements.back() : reply).elements[place];
}

// Throws unless the reply can have the node's values. `index_reads` is null for items' values.
void check_answer(const Answer& answer, NodeId node, IndexReads* index_reads) {
  if (!answer.error.empty()) throw Error::parse(answer.error);
  for (const std::optional<std::string>& value : answer.values) {
    if (index_reads == nullptr) {
      if (value) continue;
      fail(ErrorKind::kUnavailable, "node {} has lost a value; run ufctl verify", index(node));
    }
    const size_t bytes = value ? value->size() : 0;
    if (bytes > index_reads->bytes_left) throw reply_too_large();
    index_reads->bytes_left -= bytes;
  }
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
  const NodeId node = store_.config.index_owners[index_bucket_of(key)];
  if (!call_.index_reads) call_.index_reads = std::make_shared<IndexReads>();
  call_.index_reads->nodes.insert(node);
  Request& request = requests_[node];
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
    const auto index_reads = request.step.index_keys.empty() ? nullptr : call_.index_reads;
    store_.ledger.read(
        node, std::move(request.step), request.expected_bytes,
        [&router = call_.router, gathering, index_reads, node = node,
         places = std::move(request.places)](Answer& answer) {
          std::optional<Reply>& result = *gathering->result;
          if (gathering->nodes_left == 0) return;
          try {
            check_answer(answer, node, index_reads.get());
          } catch (const Error& error) {
            router.statistics().note(error, router.environment().now());
            gathering->nodes_left = 0;
            result = Reply::error(error);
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
