#include <nlohmann/json.hpp>

#include "tests/store/fixture.h"

namespace uf::test {
namespace {

TEST_CASE("a denied key is neither created nor joined, and neither are its companions") {
  Embedded embedded({.deny_keys = {"test@example.com"}, .deny_placeholders = true});
  for (const char* key : {"test@example.com", "null", "UNDEFINED", "NaN", "None", "anonymous",
                          "[object Object]", " "}) {
    CAPTURE(key);
    CHECK(embedded.error({"UF.UNION", "ann", key}).starts_with("DENIED"));
    CHECK(embedded.error({"MSET", "ann", "1", key, "2"}).starts_with("DENIED"));
    CHECK(embedded.error({"UF.ADD", key}).starts_with("DENIED"));
  }
  CHECK(embedded.client.count() == 0);
  CHECK(embedded.client.unite({"nullable", "Test@example.com"}) == "nullable");
  embedded.reopen();
  CHECK(embedded.error({"UF.UNION", "ann", "null"}).starts_with("DENIED"));
}

TEST_CASE("pairs are refused one by one, and refusals are counted and listed") {
  Embedded embedded({.max_set_size = 3});
  const std::vector<Reply> names =
      embedded.client.unite_pairs({{"a", "b"}, {"c", "d"}, {"b", "c"}, {"b", "e"}, {"a", "e"}});
  CHECK(names[2].text.starts_with("LIMIT"));
  CHECK(contains(names[2].text, "--max-set-size 3"));
  CHECK(names[3].text == "a");
  CHECK(names[4].text == "a");
  CHECK(status_of(embedded.client)["refusals"]["LIMIT"] == 1);
  CHECK(embedded.client.call({"UF.REFUSALS"}).elements.at(0).elements.at(1).text == names[2].text);
}

TEST_CASE("a set that fits on no node is refused whole, or else spread and later gathered") {
  Embedded embedded({.reserve = 100, .oversize = "refuse"});
  Client& client = embedded.client;
  client.unite(numbered("a", 20));
  client.unite(numbered("b", 20));
  client.settle();
  const Names before = exported_names(client);
  const nlohmann::json status = status_of(client);
  CHECK(embedded.error({"UF.UNION", "new", "a0", "b0"}).starts_with("CAPACITY"));
  client.settle();
  CHECK(exported_names(client) == before);
  for (const char* field : {"moves_planned", "moves", "position", "items"})
    CHECK(status_of(client)[field] == status[field]);

  embedded.reopen({.oversize = "spread"});
  client.unite({"a0", "b0"});
  CHECK(differences_in(client).empty());
  CHECK(status_of(client)["spread_sets"] == 1);
  client.erase(numbered("a", 13));
  client.erase(numbered("b", 13));
  CHECK(differences_in(client).empty());
  CHECK(status_of(client)["spread_sets"] == 0);
  CHECK(client.where("a19") == client.where("b19"));
}

TEST_CASE("a key goes to the node that is named, unless that is full or unknown") {
  Embedded embedded({.epsilon = 0.5, .reserve = 4}, 2);
  for (const char* key : {"a", "b", "c"}) CHECK(embedded.client.add(key, 1));
  CHECK_FALSE(embedded.client.add("a", 0));
  CHECK(embedded.client.where("a") == 1);
  CHECK(embedded.error({"UF.ADD", "d", "NODE", "1"}).starts_with("CAPACITY"));
  CHECK(contains(embedded.error({"UF.ADD", "d", "NODE", "2"}), "no node 2"));
  CHECK(embedded.client.count() == 3);
}

TEST_CASE("a repeated flag does not undo a live change, but a new one takes effect") {
  Embedded embedded({.epsilon = 0.2});
  embedded.client.call({"UF.CONFIG", "SET", "epsilon", "0.3"});
  embedded.reopen({.epsilon = 0.2});
  CHECK(status_of(embedded.client)["epsilon"] == 0.3);
  embedded.reopen({.epsilon = 0.4});
  CHECK(status_of(embedded.client)["epsilon"] == 0.4);
  CHECK(embedded.error({"UF.CONFIG", "SET", "epsilon", "1"}).starts_with("LIMIT"));
}

}  // namespace
}  // namespace uf::test
