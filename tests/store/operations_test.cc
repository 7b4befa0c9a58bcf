#include <nlohmann/json.hpp>
#include <set>
#include <thread>

#include "tests/store/fixture.h"

namespace uf::test {
namespace {

TEST_CASE("a set is named by its oldest member, and a read creates nothing") {
  Embedded embedded;
  Client& client = embedded.client;
  CHECK(client.unite({"old"}) == "old");
  CHECK(client.unite({"b", "c", "d"}) == "b");
  CHECK(client.unite({"new", "c", "old", "new"}) == "old");
  CHECK(client.find_many({"d", "nobody"}) ==
        std::vector<std::optional<std::string>>{"old", std::nullopt});
  CHECK(client.same("b", "new"));
  CHECK_FALSE(client.same("nobody", "nobody"));
  CHECK(client.size("c") == 5);
  CHECK(client.size("nobody") == 0);
  CHECK_FALSE(client.where("nobody"));
  CHECK(client.members("nobody").entries.empty());
  CHECK(client.count() == 5);
  CHECK(client.exists("d"));
  CHECK_FALSE(client.get("d"));
}

TEST_CASE("a deleted key returns as a stranger, and its set lives on under the next name") {
  Embedded embedded;
  Client& client = embedded.client;
  client.unite({"a", "b", "c"});
  client.set("a", "secret");
  CHECK(client.erase({"a", "a", "nobody"}) == 1);
  CHECK(client.add("a"));
  embedded.reopen();
  CHECK(exported_names(client) == Names{{"a", "a"}, {"b", "b"}, {"c", "b"}});
  CHECK_FALSE(client.get("a"));
  CHECK(client.unite({"a", "c"}) == "b");
}

TEST_CASE("a split takes keys of one set only, and repeating it changes nothing") {
  Embedded embedded;
  Client& client = embedded.client;
  client.unite({"a", "b", "c", "d"});
  client.add("other");
  CHECK(contains(embedded.error({"UF.SPLIT", "a", "other"}), "different sets"));
  CHECK(contains(embedded.error({"UF.SPLIT", "a", "nobody"}), "no key \"nobody\""));
  CHECK(client.size("a") == 4);
  CHECK(client.split({"c", "a"}) == "a");
  const uint64_t cursor = client.changes(0).cursor;
  CHECK(client.split({"c", "a"}) == "a");
  CHECK(client.changes(cursor).events.empty());
  CHECK(client.find("d") == "b");
}

TEST_CASE("keys and values are any bytes up to their limits") {
  Embedded embedded;
  const std::string longest_key = std::string(kMaxKeyBytes - 3, '\xff') + std::string("\0\r\n", 3);
  const std::string largest_value(kMaxValueBytes, 'v');
  embedded.client.set_many({{longest_key, largest_value}, {"empty", ""}});
  embedded.client.unite({"empty", longest_key});
  CHECK(embedded.error({"SET", longest_key + "x", "v"})
            .starts_with("LIMIT a key has 1 to 4096 bytes"));
  CHECK(embedded.error({"UF.FIND", ""}).starts_with("LIMIT"));
  CHECK(embedded.error({"MSET", "a", "1", "b", largest_value + "x"}).starts_with("LIMIT a value"));
  CHECK(error_of([&] {
          embedded.client.get_many(Client::Keys(9, longest_key));
        }).starts_with("LIMIT the reply"));
  CHECK(differences_in(embedded.client).empty());
  embedded.reopen();
  CHECK(embedded.client.count() == 2);
  CHECK((embedded.client.get(longest_key) == largest_value));
  CHECK(embedded.client.get("empty") == "");
}

TEST_CASE("commands in one batch see each other, and no later ones") {
  Embedded embedded;
  Batch batch;
  batch.add({"SET", "k", "1"})
      .add({"GET", "k"})
      .add({"SET", "k", "2", "NX"})
      .add({"SET", "k", "3", "XX"});
  batch.add({"MGET", "k", "nobody", "k"}).add({"DEL", "k"}).add({"GET", "k"});
  const Reply done = Reply::status("OK");
  const Reply three = Reply::string("3");
  const std::vector expected = {done,
                                Reply::string("1"),
                                Reply::nil(),
                                done,
                                Reply::array({three, Reply::nil(), three}),
                                Reply::integer(1),
                                Reply::nil()};
  CHECK(embedded.client.run(batch) == expected);
  CHECK(embedded.client.run_atomically(batch) == expected);
  for (int i = 0; i < 3; ++i) embedded.client.send(batch);
  for (int i = 0; i < 3; ++i) CHECK(embedded.client.receive() == expected);
  CHECK(contains(error_of([&] {
                   embedded.client.run_atomically(Batch().add({"SET", "a", "1"}).add("NOSUCH"));
                 }),
                 "unknown command"));
  CHECK_FALSE(embedded.client.exists("a"));
}

TEST_CASE("a listing of members misses and repeats none that stays, whatever happens meanwhile") {
  Embedded embedded;
  Client& client = embedded.client;
  client.unite(numbered("older", 300));
  const Client::Keys staying = numbered("m", 200);
  client.unite(staying);
  std::multiset<std::string> listed;
  uint64_t cursor = 0;
  int turn = 0;
  do {
    const Page<Member> page = client.members("m199", cursor, 20);
    for (const Member& member : page.entries) listed.insert(member.key);
    cursor = page.cursor;
    if (++turn == 2) client.unite({"m0", "older0"});
    if (turn == 4) client.erase(numbered("older", 100));
    if (turn == 6) embedded.reopen();
    if (turn == 8) client.split(numbered("older", 50, 100));
  } while (cursor != 0);
  for (const std::string& key : staying) CHECK(listed.count(key) == 1);
}

TEST_CASE("a scan filters by pattern, and misses no key across a restart") {
  Embedded embedded;
  embedded.client.unite({"user:1", "user:22", "u*", "order:1"});
  const auto matching = [&](std::string_view pattern) {
    return embedded.client.call({"SCAN", "0", "MATCH", pattern}).elements[1].elements.size();
  };
  CHECK(matching("user:*") == 2);
  CHECK(matching("*:?") == 2);
  CHECK(matching("u\\*") == 1);
  CHECK(matching("[^u]*[0-9]") == 1);
  CHECK(matching("user") == 0);

  for (const std::string& key : numbered("k", 96)) embedded.client.add(key);
  Page<std::string> page = embedded.client.scan(0, 50);
  std::set<std::string> listed(page.entries.begin(), page.entries.end());
  embedded.reopen();
  while (page.cursor != 0) {
    page = embedded.client.scan(page.cursor, 50);
    listed.insert(page.entries.begin(), page.entries.end());
  }
  CHECK(listed.size() == 100);
}

TEST_CASE("a settled set's values come from one node") {
  Embedded embedded({}, 8);
  Client& client = embedded.client;
  const Client::Keys keys = numbered("doc", 100);
  Batch values;
  for (const std::string& key : keys) values.add({"SET", key, "text of " + key});
  client.run(values);
  const auto node_requests = [&] { return status_of(client)["value_reads"].get<int>(); };
  client.get_many(keys);
  CHECK(node_requests() == 8);
  client.unite(keys);
  client.settle();
  const Page<Member> page = client.members("doc50", 0, 1000, /*with_values=*/true);
  CHECK(node_requests() == 8 + 1);
  REQUIRE(page.entries.size() == 100);
  for (const Member& member : page.entries) CHECK(member.value == "text of " + member.key);
}

TEST_CASE("the feed waits for a change, and says when a cursor is too old") {
  Embedded embedded({.feed_mib = 1});
  Client& client = embedded.client;
  CHECK(client.changes(0, 10, 20ms).events.empty());
  std::thread writer([&] { embedded.store->client().unite({"a", "b"}); });
  const Changes first = client.changes(0, 10, 60s);
  writer.join();
  REQUIRE(first.events.size() == 1);
  CHECK(first.events[0].keys == Client::Keys{"b"});
  CHECK(contains(embedded.error({"UF.CHANGES", "999"}), "not from this store"));

  for (int i = 0; i < 12; ++i) client.unite(numbered(std::string(1000, 'k'), 100, 100 * i));
  client.settle();
  embedded.reopen();
  CHECK(contains(error_of([&] { client.changes(first.cursor); }), "too old"));
  const Changes kept = client.changes(0);
  CHECK(kept.events.size() == 10);
  CHECK(kept.cursor == first.cursor + 12);
}

}  // namespace
}  // namespace uf::test
