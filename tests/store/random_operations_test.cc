#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "tests/model/model.h"
#include "tests/store/fixture.h"
#include "tests/support/feed_follower.h"

namespace uf::test {
namespace {

constexpr size_t kKeys = 50;

Words random_write(std::mt19937& random, Model& model) {
  const auto key = [&] { return "k" + std::to_string(random() % kKeys); };
  const std::string first = key();
  const uint32_t choice = random() % 10;
  if (choice == 0) return {"UF.UNION", first, key(), key()};
  if (choice < 4) return {"UF.UNION", first, key()};
  if (choice < 6) return {"SET", first, std::string(random() % 40, static_cast<char>(random()))};
  if (choice < 8 || model.run({"UF.FIND", first}).is_nil()) return {"DEL", first};
  Words split = {"UF.SPLIT", first};
  for (const std::string& other : numbered("k", kKeys)) {
    if (model.run({"UF.SAME", first, other}).number == 1 && random() % 2 == 0)
      split.push_back(other);
  }
  return split;
}

Names names_in(Model& model) {
  Names names;
  for (const std::string& key : numbered("k", kKeys)) {
    if (const Reply name = model.run({"UF.FIND", key}); !name.is_nil()) names[key] = name.text;
  }
  return names;
}

// By the model and the formula, and not only by the store's own check.
void check_invariants(Client& client, Model& model, uint64_t nodes) {
  REQUIRE(differences_in(client).empty());
  const Names names = names_in(model);
  REQUIRE(exported_names(client) == names);
  const nlohmann::json status = status_of(client);
  REQUIRE(status["settled"] == true);
  const uint64_t capacity = (5 * std::max<uint64_t>(names.size(), 8) + 4 * nodes - 1) / (4 * nodes);
  REQUIRE(status["capacity"] == capacity);
  uint64_t stored = 0;
  for (const auto& node : status["nodes"]) {
    REQUIRE(node["items"] <= capacity);
    stored += node["items"].get<uint64_t>();
  }
  REQUIRE(stored == names.size());

  Batch questions;
  for (const auto& [key, name] : names)
    questions.add({"GET", key}).add({"UF.WHERE", key}).add({"UF.WHERE", name});
  const std::vector<Reply> answers = client.run(questions);
  std::set<std::string> scattered;
  for (auto answer = answers.begin(); const auto& [key, name] : names) {
    REQUIRE(answer[0] == model.run({"GET", key}));
    if (answer[1] != answer[2]) scattered.insert(name);
    answer += 3;
  }
  REQUIRE(scattered.size() <= status["spread_sets"]);
}

TEST_CASE("random writes match a trivial model, and the invariants hold after each") {
  for (const unsigned nodes : {1, 2, 3, 5}) {
    CAPTURE(nodes);
    std::mt19937 random(nodes);
    Embedded embedded(
        {.epsilon = 0.25, .reserve = 8, .policy = nodes % 2 == 0 ? "paper" : "adaptive"}, nodes);
    Model model;
    FeedFollower follower;
    for (int step = 1; step <= 200; ++step) {
      CAPTURE(step);
      const Words words = random_write(random, model);
      REQUIRE(embedded.client.run(batch_of(words))[0] == model.run(words));
      if (step % 67 == 0) embedded.reopen();  // Before it has settled.
      check_invariants(embedded.client, model, nodes);
      if (step % 25 != 0) continue;
      follower.catch_up(embedded.client);
      REQUIRE(without_lone_keys(follower.names) == without_lone_keys(names_in(model)));
    }
    CHECK((status_of(embedded.client)["moves"] > 0) == (nodes > 1));
  }
}

}  // namespace
}  // namespace uf::test
