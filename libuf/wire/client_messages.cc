#include "libuf/wire/client_messages.h"

#include <uf/limits.h>

#include "libuf/wire/capnp_support.h"
#include "libuf/wire/wire.capnp.h"

namespace uf {
namespace {

void write_replies(capnp::List<schema::Reply>::Builder list, std::span<const Reply> replies) {
  for (unsigned i = 0; i < replies.size(); ++i) {
    const Reply& reply = replies[i];
    switch (reply.type) {
      case Reply::Type::kNil:
        break;
      case Reply::Type::kInteger:
        list[i].setInteger(reply.number);
        break;
      case Reply::Type::kString:
        list[i].setString(as_data(reply.text));
        break;
      case Reply::Type::kStatus:
        list[i].setStatus(as_data(reply.text));
        break;
      case Reply::Type::kError:
        list[i].setError(as_data(reply.text));
        break;
      case Reply::Type::kArray:
        write_replies(list[i].initArray(reply.elements.size()), reply.elements);
        break;
      case Reply::Type::kMap:
        write_replies(list[i].initMap(reply.elements.size()), reply.elements);
        break;
    }
  }
}

Reply read_reply(schema::Reply::Reader reply) {
  switch (reply.which()) {
    case schema::Reply::NIL:
      return Reply::nil();
    case schema::Reply::INTEGER:
      return Reply::integer(reply.getInteger());
    case schema::Reply::STRING:
      return Reply::string(as_view(reply.getString()));
    case schema::Reply::STATUS:
      return Reply::status(as_view(reply.getStatus()));
    case schema::Reply::ERROR:
      return {.type = Reply::Type::kError, .text = std::string(as_view(reply.getError()))};
    case schema::Reply::ARRAY:
    case schema::Reply::MAP:
      Reply result = reply.isMap() ? Reply::map() : Reply::array();
      const auto elements = reply.isMap() ? reply.getMap() : reply.getArray();
      result.elements.reserve(elements.size());
      for (const auto element : elements) result.elements.push_back(read_reply(element));
      return result;
  }
  fail("a reply is of a kind that this client does not know; upgrade ufstore");
}

}  // namespace

void put_client_request(std::string& out, const Batch& batch) {
  capnp::MallocMessageBuilder message(batch.bytes() / sizeof(capnp::word) + 16);
  auto request = message.initRoot<schema::ClientRequest>();
  request.setText(as_data(batch.text()));
  request.setWordEnds(kj::arrayPtr(batch.word_ends().data(), batch.word_ends().size()));
  request.setCommandEnds(kj::arrayPtr(batch.command_ends().data(), batch.command_ends().size()));
  put_frame(out, FrameKind::kClient, message);
}

Batch decode_client_request(std::string_view frame) {
  const auto read = [](schema::ClientRequest::Reader request) {
    const std::string_view text = as_view(request.getText());
    const auto word_ends = request.getWordEnds();
    Batch batch;
    uint32_t word = 0;
    uint32_t begin = 0;
    for (const uint32_t command_end : request.getCommandEnds()) {
      if (command_end <= word || command_end > word_ends.size()) fail("a request is damaged");
      if (command_end - word > kMaxArguments) {
        fail(ErrorKind::kLimit, "a command has at most {} words", kMaxArguments);
      }
      for (const uint32_t first = word; word < command_end; ++word) {
        const uint32_t end = word_ends[word];
        if (end < begin || end > text.size()) fail("a request is damaged");
        const std::string_view bytes = text.substr(begin, end - begin);
        word == first ? batch.add(bytes) : batch.arg(bytes);
        begin = end;
      }
    }
    if (word != word_ends.size() || begin != text.size()) fail("a request is damaged");
    return batch;
  };
  return read_message<schema::ClientRequest>(frame.substr(kFrameHeaderBytes), "a request", read);
}

void put_client_response(std::string& out, std::span<const Reply> replies) {
  capnp::MallocMessageBuilder message(64 + 6 * replies.size());
  write_replies(message.initRoot<schema::ClientResponse>().initReplies(replies.size()), replies);
  put_frame(out, FrameKind::kClient, message);
}

void decode_client_response(std::string_view frame, std::deque<Reply>& replies) {
  const auto read = [&](schema::ClientResponse::Reader response) {
    for (const auto reply : response.getReplies()) replies.push_back(read_reply(reply));
  };
  read_message<schema::ClientResponse>(frame.substr(kFrameHeaderBytes), "a reply", read);
}

void words_of(const Batch& batch, size_t command, std::vector<std::string_view>& words) {
  words.clear();
  const auto ends = batch.word_ends();
  for (size_t word = command == 0 ? 0 : batch.command_ends()[command - 1];
       word < batch.command_ends()[command]; ++word) {
    const size_t begin = word == 0 ? 0 : ends[word - 1];
    words.push_back(batch.text().substr(begin, ends[word] - begin));
  }
}

}  // namespace uf
