#include <doctest/doctest.h>

#include "tests/dedup/texts.h"
#include "tests/support/cluster.h"

namespace uf::test {
namespace {

TEST_CASE("dedup prints a row for each document and writes the kept ones") {
  const Scratch files;
  const std::string kept = "key;title;body\n007;A tale;of two cities and a river\n8;Another;tale\n";
  const Outcome outcome = ufctl({"dedup", "-", "--text-field", "title,body", "--id-field", "key",
                                 "--output", files.path("kept.csv")},
                                kept + "7;A TALE of;two cities, and a river!\n");
  CHECK(outcome.out == "key,set\n007,007\n8,8\n7,007\n");
  CHECK(contains(outcome.err, "3 documents: 2 kept, 1 near-duplicate"));
  CHECK(read_file(files.path("kept.csv")) == kept);
  CHECK(ufctl({"dedup", "-", "--threshold", "80"}).status == 2);
  CHECK(ufctl({"dedup", "-"}).out == "key,set\n");
}

TEST_CASE("a run that is killed, with its router, can be repeated") {
  Cluster cluster(2);
  const std::string corpus = cluster.files.write("in.jsonl", corpus_of(drifting_texts(10'000, 2)));
  {
    Process run({program("ufctl"), "--connect", cluster.router.address, "dedup", corpus});
    Client client = cluster.client();
    REQUIRE(eventually([&] { return client.count() > 0; }));
    run.kill();
    cluster.router.process->kill();
  }
  cluster.router.start();

  const Outcome repeated = cluster.ufctl({"dedup", corpus});
  REQUIRE(repeated.status == 0);
  CHECK(contains(repeated.err, "already in the store"));
  CHECK((repeated.out == ufctl({"dedup", corpus}).out));
  CHECK(cluster.client().count() == 10'000);
  CHECK(cluster.verify().empty());
}

}  // namespace
}  // namespace uf::test
