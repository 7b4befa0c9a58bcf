#include <random>

#include "tests/edges/graphs.h"
#include "tests/model/model.h"
#include "tests/support/feed_follower.h"

namespace uf::test {
namespace {

class RandomCommands {
 public:
  RandomCommands(unsigned seed, const Model& model) : random_(seed), model_(model) {}

  bool one_in(unsigned chances) { return random_() % chances == 0; }
  std::string label() { return std::array{"", "crm", "web"}[random_() % 3]; }

  Line next() {
    const auto [a, b] = neighbours();
    Line split = {"UF.SPLIT", a};
    std::ranges::copy_if(model_.members(a), std::back_inserter(split),
                         [&](auto&) { return one_in(3); });
    const std::vector<Line> choices = {
        {"UF.UNION", key(), key()},
        {"UF.UNION", key(), key(), key()},
        {"UF.MUNION", key(), key(), key(), key()},
        {"UF.JOIN", "LABEL", label(), "KEYS", key(), key(), key(), key()},
        {"UF.JOIN", "LABEL", label(), "SCORE", "0.25", "KEYS", key(), key()},
        {"UF.JOIN", "LABEL", label(), "KEYS", a, b},
        {"UF.RETRACT", b, a},
        {"UF.RETRACT", a, b, "LABEL", label()},
        {one_in(4) ? "UF.DELSET" : "UF.DETACH", key()},
        {"DEL", key(), key()},
        split,
        {one_in(2) ? "UF.FORBID" : "UF.ALLOW", key(4), key(4)},
        {"UF.WHY", a, key()},
        {"UF.EDGES", a},
        {"SET", key(), "value"}};
    return choices[random_() % choices.size()];
  }

  Line option() {
    if (one_in(2)) return {"UF.CONFIG", "SET", "keep-edges", one_in(3) ? "false" : "true"};
    if (one_in(3)) return {"UF.CONFIG", "SET", "max-per-set"};
    return {"UF.CONFIG", "SET", "max-per-set", one_in(2) ? "user=1" : "user=3"};
  }

 private:
  std::string key(unsigned among = 60) {
    const unsigned number = random_() % among;
    return (number % 5 == 0 ? "user:" : "id:") + std::to_string(number);
  }

  std::pair<std::string, std::string> neighbours() {
    if (model_.edges.empty()) return {key(), key()};
    const Model::Edge& edge = model_.edges[random_() % model_.edges.size()];
    return {edge.older, edge.younger};
  }

  std::mt19937 random_;
  const Model& model_;
};

void check_reply(Model& model, const Line& line, const Reply& reply) {
  const Reply modelled = model.run(line);
  INFO(text_of(line), " gave ", text_of(reply), ", but the model ", text_of(modelled));
  REQUIRE(agrees(line, modelled, reply));
}

void run_transaction(Client& client, Model& model, const std::vector<Line>& lines) {
  Batch batch;
  for (const Line& line : lines) add_command(batch, line);
  const std::vector<Reply> replies = client.run_atomically(batch);
  for (size_t i = 0; i < lines.size(); ++i) check_reply(model, lines[i], replies.at(i));
}

void retract_label(Client& client, Model& model, const std::string& label) {
  const Line line = {"UF.RETRACTALL", label};
  for (const DryRun dry_run : {DryRun::kYes, DryRun::kNo}) {
    const LabelRetracted done = client.retract_label(label, dry_run);
    Model copy = model;
    check_reply(dry_run == DryRun::kYes ? copy : model, line,
                Reply::array({Reply::integer(static_cast<int64_t>(done.edges)),
                              Reply::integer(static_cast<int64_t>(done.new_sets))}));
  }
}

void compare_everything(Client& client, Model& model, FeedFollower& follower) {
  REQUIRE(differences_in(client).empty());
  const Names names = exported_names(client);
  REQUIRE(names.size() == model.items.size());
  for (const auto& [key, name] : names) {
    REQUIRE(name == model.members(key).at(0));
    if (key == name)
      check_reply(model, {"UF.EDGES", key}, client.run(batch_of({"UF.EDGES", key}))[0]);
  }
  follower.catch_up(client);
  REQUIRE(without_lone_keys(follower.names) == without_lone_keys(names));
}

TEST_CASE("random joins, retractions, splits and deletions match a plain graph") {
  for (const unsigned seed : {1, 2, 3, 4, 5, 6}) {
    CAPTURE(seed);
    const Scratch files;
    const uint64_t memory_mib = seed % 2 == 0 ? 1 : 256;  // The first holds a few dozen keys.
    std::optional<EmbeddedStore> store(std::in_place, files.path(), StoreOptions{.reserve = 20},
                                       seed, memory_mib);
    Client client = store->client();
    Model model;
    RandomCommands commands(seed, model);
    FeedFollower follower;
    const auto run = [&](const Line& line) {
      check_reply(model, line, client.run(batch_of(line))[0]);
    };
    for (int step = 1; step <= 500; ++step) {
      CAPTURE(step);
      if (step == 40) run({"UF.CONFIG", "SET", "keep-edges", "true"});
      if (commands.one_in(40)) run(commands.option());
      if (commands.one_in(60) && model.options["keep-edges"] == "true")
        retract_label(client, model, commands.label());
      if (commands.one_in(8))
        run_transaction(client, model,
                        {commands.next(), commands.next(), commands.next(), commands.next()});
      run(commands.next());
      if (step % 170 == 0) {
        client = Client();
        client = store.emplace(files.path(), StoreOptions(), std::nullopt, memory_mib).client();
      }
      if (step % 50 == 0) compare_everything(client, model, follower);
    }
  }
}

}  // namespace
}  // namespace uf::test
