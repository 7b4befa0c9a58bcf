#include "router/commands/value_fetch.h"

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
  const NodeId node = store_.index.owner_of(key);
  if (!call_.index_reads) call_.index_reads = std::make_shared<IndexReads>();
  call_.index_reads->nodes.insert(node);
  Request& request = requests_[node];
  request.step.index_keys.emplace_back(key);
  request.places.push_back(place);
  request.expected_bytes += key.size() + kTypicalValueBytes;
}

Reply ValueFetch::start(Reply reply) {
  if (requests_.empty()) return reply;
  struct Pending {
    Reply reply;
    size_t nodes_left;
    LaterReply result;
  };
  const auto pending =
      std::make_shared<Pending>(Pending{std::move(reply), requests_.size(), call_.defer()});
  for (auto& [node, request] : requests_) {
    ++call_.statistics.value_reads;
    const auto index_reads = request.step.index_keys.empty() ? nullptr : call_.index_reads;
    store_.commits.read(
        node, std::move(request.step), request.expected_bytes,
        [&statistics = call_.statistics, &environment = call_.environment, pending, index_reads,
         node = node, places = std::move(request.places)](Answer& answer) {
          std::optional<Reply>& result = *pending->result;
          if (pending->nodes_left == 0) return;
          try {
            check_answer(answer, node, index_reads.get());
          } catch (const Error& error) {
            statistics.note(error, environment.now());
            pending->nodes_left = 0;
            result = Reply::error(error);
            return;
          }
          for (size_t i = 0; i < places.size(); ++i) {
            if (auto& value = answer.values[i])
              place_in(pending->reply, places[i]) = {Reply::Type::kString, 0, std::move(*value)};
          }
          if (--pending->nodes_left == 0) result = std::move(pending->reply);
        });
  }
  return {};
}

}  // namespace uf::commands
