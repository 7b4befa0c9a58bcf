#include "libuf/client/turned_away.h"

#include <doctest/doctest.h>

#include "tests/support/cluster.h"

namespace uf::test {
namespace {

Reply error_reply(std::string text) { return {Reply::Type::kError, 0, std::move(text)}; }

TEST_CASE("the errors that allow a write to be sent again keep the words of version 0.1") {
  const std::string not_ready = "UNAVAILABLE the router is not ready: opening the journal";
  CHECK(not_ready_error("opening the journal").what() == not_ready);
  CHECK(is_turned_away(error_reply(not_ready)));
  CHECK(is_turned_away(error_reply("NOTLEADER r1:7400 is the leader")));

  CHECK_FALSE(is_turned_away(error_reply("UNAVAILABLE node 0 is down")));
  CHECK_FALSE(is_turned_away(error_reply("UNAVAILABLE outcome unknown: the router is not ready")));
  CHECK_FALSE(is_turned_away(Reply::status(not_ready)));
}

TEST_CASE("a router that waits for a node turns a client away") {
  Cluster cluster(1);
  cluster.stop_all();
  cluster.router.launch();
  Client client({.addresses = {cluster.router.address}, .reconnect_for = 0s});
  Reply reply;
  REQUIRE(eventually(
      [&] { return error_of([&] { reply = client.run(Batch().add("UF.READY"))[0]; }).empty(); }));
  CHECK_MESSAGE(is_turned_away(reply), reply.text);
}

}  // namespace
}  // namespace uf::test
