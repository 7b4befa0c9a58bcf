// Feeds bytes, in pieces, through a protocol into a real session, on a router with two nodes in
// memory. The first byte chooses the protocol and the pieces' size. Whatever the commands did, the
// store must verify afterwards.

#include "libuf/base/log.h"
#include "libuf/wire/client_messages.h"
#include "router/server/protocol.h"
#include "tests/simulation/calm_world.h"

namespace {

using namespace uf;
using simulation::CalmWorld;

void converse(CalmWorld& world, Router& router, Protocol& protocol, std::string_view input,
              size_t piece) {
  const Access access;
  Session session(router, access, [] {});
  std::string output;
  const auto take_replies = [&] {
    while (auto response = session.take()) protocol.write(std::move(*response), output);
    protocol.flush(output);
    return session.idle();
  };
  try {
    for (size_t begin = 0, end = 0; !session.peer().is_leaving;) {
      Protocol::Commands commands;
      const size_t used = protocol.read(input.substr(begin, end - begin), 1 << 16, 4, commands);
      UF_CHECK(used <= end - begin);
      begin += used;
      for (size_t first = 0; const size_t last : commands.ends) {
        const Words words = Words(commands.words).subspan(first, last - first);
        first = last;
        if (!world.run_until(router, [&] { return take_replies(), session.offer(words); })) return;
      }
      if (used > 0 || !commands.ends.empty()) continue;
      if (end == input.size()) break;
      end = std::min(input.size(), end + piece);
    }
  } catch (const Error& error) {
    session.refuse(error);
  }
  world.run_until(router, take_replies);
}

void verify(CalmWorld& world, Router& router) {
  const Access access;
  Session session(router, access, [] {});
  UF_CHECK(session.offer(std::array<std::string_view, 1>{"UF.VERIFY"}));
  std::optional<Session::Response> response;
  if (world.run_until(router, [&] { return (response = session.take()).has_value(); }))
    UF_CHECK(response->reply.as_array()[1].elements.empty());
}

// Random bytes are seldom a Cap'n Proto message, so they are laid over one.
std::string over_native_request(std::string_view bytes) {
  Batch batch;
  batch.add({"UF.UNION", "a", "b"}).add({"SET", "a", "value"}).add({"UF.MEMBERS", "b"});
  std::string frame;
  put_client_request(frame, batch);
  frame.resize(std::max(frame.size(), bytes.size()));
  for (size_t i = 0; i < bytes.size(); ++i) frame[i] ^= bytes[i];
  return frame;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  log::set_level(log::Level::kOff);
  CalmWorld world;
  Router router(world, {.nodes = {{"a:1"}, {"b:1"}},
                        .store = {.reserve = 2, .keep_edges = data[0] % 2 == 1}});
  UF_CHECK(world.run_until(router, [&] { return router.store() != nullptr; }));

  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  const size_t piece = 1 + data[0] / 8;
  if (data[0] % 8 == 0) {
    converse(world, router, *make_native_protocol(), over_native_request(bytes), piece);
  } else {
    converse(world, router, *make_resp_protocol(), bytes, piece);
  }
  verify(world, router);
  return 0;
}
