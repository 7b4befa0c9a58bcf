#include "tests/edges/graphs.h"

namespace uf::test {
namespace {

TEST_CASE("a union that breaks a rule is refused whole, and a join leaves out only what it must") {
  Embedded store({.deny_keys = {"denied"}, .max_per_set = {"user=1"}});
  Client& client = store.client;
  client.unite({"user:1", "device:1", "users:2", "user"});
  const std::string refusal = store.error({"UF.UNION", "device:1", "new", "user:2"});
  CHECK((refusal.starts_with("DENIED") && contains(refusal, "--max-per-set user=1")));
  CHECK(client.count() == 4);

  const Joined joined = client.join({"device:1", "user:2", "denied", "new", "user:2"});
  CHECK(joined.name == "user:1");
  CHECK(joined.left_out == Words{"user:2", "denied"});
  CHECK(client.find_many({"user:2", "denied", "new"}) ==
        std::vector<std::optional<std::string>>{"user:2", std::nullopt, "user:1"});
  CHECK(store.error({"UF.JOIN", "KEYS", "denied", "other"}).starts_with("DENIED"));
  for (const char* rule : {"user", "user=0", "=1", "user:=1", "user=x"})
    CHECK(contains(store.error({"UF.CONFIG", "SET", "max-per-set", rule}), "as in user=1"));
}

TEST_CASE("a set that broke a rule before it was made may grow but not get worse, and is counted") {
  Embedded store;
  Client& client = store.client;
  client.unite({"user:1", "user:2"});
  client.unite({"user:3", "user:4", "user:5"});
  client.call({"UF.CONFIG", "SET", "max-per-set", "user=1", "email=5"});
  const auto counts = [&](int breakers) {
    return eventually([&] { return status_of(client)["rule_breakers"] == breakers; });
  };
  CHECK(counts(2));
  CHECK(client.unite({"user:1", "device:1"}) == "user:1");
  CHECK(store.error({"UF.UNION", "user:1", "user:3"}).starts_with("DENIED"));
  CHECK(store.error({"UF.UNION", "user:1", "user:9"}).starts_with("DENIED"));
  client.split({"user:2"});
  CHECK(counts(1));
  client.erase_set("user:3");
  CHECK(counts(0));
}

TEST_CASE("a forbidden pair survives splits and restarts, and ends with either key") {
  Embedded store;
  CHECK(store.client.forbid("a", "b"));
  CHECK_FALSE(store.client.forbid("b", "a"));
  store.client.unite({"x", "y", "a"});
  store.client.split({"y", "a"});
  store.reopen();
  CHECK(contains(store.error({"UF.UNION", "y", "b"}), "forbidden pair \"a\" and \"b\""));
  CHECK(store.client.unite({"x", "b"}) == "b");
  CHECK(contains(store.error({"UF.FORBID", "x", "b"}), "in one set"));
  store.client.erase({"a"});
  CHECK(status_of(store.client)["has_rules"] == false);
  CHECK(store.client.unite({"a", "y", "b"}) == "b");
  CHECK_FALSE(store.client.allow("a", "b"));
}

TEST_CASE("rules hold for a set that is many times the router's memory") {
  const Scratch files;
  std::optional<EmbeddedStore> store(std::in_place, files.path(),
                                     StoreOptions{.max_per_set = {"user=1"}}, 3, 4);
  Client client = store->client();
  client.forbid("k7000", "rival");
  Client::Keys keys = numbered("k", 8000);
  keys[5000] = "user:1";
  make_chain(client, keys);
  client = Client();
  client = store.emplace(files.path(), StoreOptions(), std::nullopt, 4).client();
  CHECK(client.join({"k1", "user:2", "rival", "friend"}).left_out == Words{"user:2", "rival"});
  CHECK(status_of(client)["resident_keys"] < 4000);
  client.erase({"user:1"});
  client.allow("rival", "k7000");
  CHECK(client.join({"k1", "user:2", "rival", "user:3"}).left_out == Words{"user:3"});
}

TEST_CASE("a transaction may forbid a pair after it has joined a set that is not resident") {
  const Scratch files;
  EmbeddedStore store(files.path(), {}, 3, /*memory_mib=*/4);
  Client client = store.client();
  make_chain(client, numbered("old", 3000));
  Words fresh = numbered("new", 40);
  fresh[0] = "UF.UNION";
  Batch batch = batch_of(fresh);
  batch.add({"UF.UNION", "new1", "old9"})
      .add({"UF.FORBID", "new2", "rival"})
      .add({"UF.UNION", "old1", "rival"});
  CHECK(client.run_atomically(batch).back().text.starts_with("DENIED"));
}

}  // namespace
}  // namespace uf::test
