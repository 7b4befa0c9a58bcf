#include <future>

#include "tests/edges/graphs.h"

namespace uf::test {
namespace {

TEST_CASE("300 users who are glued together by a placeholder are 300 sets after one detach") {
  Embedded store(kKeepEdges);
  Names wanted{{"undefined", "undefined"}};
  for (const std::string& user : numbered("user:", 300)) {
    store.client.unite({user, "email:" + user, "undefined"});
    wanted[user] = wanted["email:" + user] = user;
  }
  CHECK(store.client.detach("undefined", DryRun::kYes) == 301);
  REQUIRE(store.client.size("undefined") == 601);
  CHECK(store.client.call({"UF.DETACH", "undefined"}).number == 301);
  CHECK(exported_names(store.client) == wanted);
  CHECK(store.client.detach("undefined") == 1);
  CHECK(store.client.detach("nobody") == 0);
  CHECK(differences_in(store.client).empty());
}

TEST_CASE("the edges that stand in for an erased key join its neighbours") {
  Embedded store(kKeepEdges);
  store.client.add("oldest");
  make_chain(store.client, {"p", "gone", "q"}, "good");
  store.client.join({"q", "oldest"}, "bad");
  store.client.erase({"gone"});
  CHECK(brief(all_edges(store.client, "p")) == Words{"oldest q bad", "p q (unrecorded)"});
  store.client.retract_label("bad");
  CHECK(exported_names(store.client) == Names{{"oldest", "oldest"}, {"p", "p"}, {"q", "p"}});
}

TEST_CASE("a pair with more labels than are kept goes only when it is retracted by its keys") {
  Embedded store(kKeepEdges);
  const Words labels = numbered("day", kMaxLabelsPerPair + 5);
  for (const std::string& label : labels) store.client.join({"a", "b"}, label);
  CHECK(all_edges(store.client, "a").size() == kMaxLabelsPerPair + 1);
  for (const std::string& label : labels)
    CHECK(store.client.retract_label(label).crowded_pairs == Client::Pairs{{"a", "b"}});
  CHECK(brief(all_edges(store.client, "a")) == Words{"a b (more labels)"});
  CHECK(contains(store.error({"UF.RETRACTALL", "(more labels)", "0"}), "by their keys"));
  CHECK(store.client.retract("a", "b") == Retracted::kSetFellInTwo);
}

TEST_CASE("a large set falls in two at one moment, while other sets are read and written") {
  Embedded store(kKeepEdges);
  make_chain(store.client, numbered("k", 60'000));
  store.client.unite({"x", "y"});
  auto retraction = std::async(std::launch::async, [client = store.store->client()]() mutable {
    return client.retract("k19999", "k20000");
  });
  for (int turn = 0; retraction.wait_for(0s) != std::future_status::ready; ++turn) {
    REQUIRE(store.client.find("y") == "x");
    const uint64_t size = store.client.size(turn % 2 == 0 ? "k0" : "k59999");
    REQUIRE((size == 60'000 || size == (turn % 2 == 0 ? 20'000 : 40'000)));
    if (turn % 10 == 0) store.client.set("y", std::to_string(turn));
  }
  CHECK(retraction.get() == Retracted::kSetFellInTwo);
  store.reopen();
  CHECK(store.client.find("k19999") == "k0");
  CHECK(store.client.find("k59999") == "k20000");
  CHECK(store.client.erase_set("k30000") == 40'000);
  CHECK(store.client.count() == 20'002);
  CHECK(differences_in(store.client).empty());
}

TEST_CASE("a set that is too large gets LIMIT, can still lose keys, and is mended once it fits") {
  const Scratch files;
  EmbeddedStore store(files.path(), kKeepEdges, 2, /*memory_mib=*/32);
  Client client = store.client();
  make_chain(client, numbered("k", 50'000), "web");
  for (const Words& words : {Words{"UF.WHY", "k0", "k9"},
                             {"UF.RETRACT", "k0", "k1"},
                             {"UF.DETACH", "k1"},
                             {"UF.DELSET", "k1"},
                             {"UF.EDGES", "k1"}}) {
    const std::string error = client.run(batch_of(words))[0].text;
    CHECK((error.starts_with("LIMIT") && contains(error, "--memory-mib")));
  }
  CHECK(client.retract_label("web").sets_passed_over.size() == 1);
  CHECK(client.erase({"k5"}) == 1);
  CHECK(differences_in(client).empty());
  client.split(numbered("k", 25'000, 25'000));
  client.split({"k10", "k20"});
  CHECK(brief(all_edges(client, "k20")) == Words{"k10 k20 (unrecorded)"});
  CHECK(brief(client.why("k1", "k7").value()) ==
        Words{"k1 k0 web", "k0 k6 (unrecorded)", "k6 k7 web"});
  CHECK(client.retract("k25000", "k25001") == Retracted::kSetFellInTwo);
  CHECK(client.size("k49999") == 24'999);
  CHECK(differences_in(client).empty());
}

TEST_CASE("taking back a label passes over no set that fits in memory by itself") {
  const Scratch files;
  EmbeddedStore store(files.path(), kKeepEdges, 2, /*memory_mib=*/32);
  Client client = store.client();
  const Words labels = numbered(std::string(250, 'x'), kMaxLabelsPerPair);
  for (const std::string& set : numbered("set", 150)) {
    for (const std::string& label : labels) client.join(numbered(set + "-", 20), label);
  }
  const LabelRetracted done = client.retract_label(labels[3]);
  CHECK(done.sets_passed_over.empty());
  CHECK(done.edges == 150 * 19);
}

TEST_CASE("a command that would make a huge journal entry is refused, and changes nothing") {
  Embedded store(kKeepEdges);
  const Client::Keys keys = numbered("k", 300'000);
  CHECK(error_of([&] {
          store.client.join(keys, std::string(kMaxLabelBytes, 'x'));
        }).starts_with("LIMIT"));
  CHECK(store.client.count() == 0);
  Client::Keys members = numbered("k", 60'000);
  members[0] = std::string(kMaxKeyBytes, 'n');  // Each event of a deletion repeats the name.
  store.client.unite(members);
  CHECK(contains(store.error({"UF.DELSET", "k1"}), "in the journal"));
  CHECK(store.client.count() == members.size());
}

TEST_CASE("a transaction that deletes many keys of a large set one by one leaves it connected") {
  Embedded store(kKeepEdges);
  Client::Keys keys = numbered("k", 100'000);
  store.client.unite(keys);
  keys[0] = "hub";
  Batch batch;
  batch.add({"DEL", "k0"});
  keys.insert(keys.begin(), {"UF.JOIN", "KEYS"});
  add_command(batch, keys).add({"UF.WHY", "hub", "k7"});
  for (const std::string& key : numbered("k", 2000, 1)) batch.add({"DEL", key});
  const std::vector<Reply> replies = store.client.run_atomically(batch);
  CHECK(replies[2].as_array().size() == 1);
  CHECK(replies.back().as_integer() == 1);
  CHECK(store.client.why("k5000", "k6000").value().size() == 2);
  CHECK(differences_in(store.client).empty());
}

}  // namespace
}  // namespace uf::test
