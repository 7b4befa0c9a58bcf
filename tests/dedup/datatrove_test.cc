#include <doctest/doctest.h>

#include <cstring>
#include <map>

#include "tests/support/process.h"

namespace uf::test {
namespace {

using Numbers = std::vector<uint32_t>;
using Files = std::map<std::string, Numbers>;

constexpr uint32_t kIndex = UINT32_MAX;

struct Stage : Scratch {
  Stage() { std::filesystem::create_directory(path("dups")); }

  void write_dups(const std::string& name, const Numbers& numbers, std::string_view tail = "") {
    std::string bytes(reinterpret_cast<const char*>(numbers.data()), 4 * numbers.size());
    write("dups/" + name, bytes.append(tail));
  }

  Outcome cluster(Words flags = {}) const {
    flags.insert(flags.begin(), {"datatrove", path("dups"), path("out")});
    return ufctl(flags);
  }

  Files results() const {
    Files files;
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(path("out"))) {
      const std::string bytes = read_file(file);
      Numbers& numbers = files[file.filename()];
      for (size_t at = 0; at < bytes.size(); at += 4) {
        std::memcpy(&numbers.emplace_back(), &bytes[at], 4);
      }
    }
    return files;
  }
};

TEST_CASE_FIXTURE(Stage, "results are ascending, and each cluster keeps its smallest place") {
  // The first bytes of the first file are gzip's magic number.
  write_dups("00000_00.dups", {0x088B1F, 1, 2, 300, 2, 10, 2, 9, 2, 9, 2, 10});
  write_dups("00001_00.dups", {2, 300, 0, 7, kIndex, kIndex, 2, 4, 2, 4, 2, 20});
  write_dups("00002_00.dups", {});
  REQUIRE(cluster().status == 0);
  CHECK(results() == Files{{"000000.remove", {}},
                           {"000000.clusters", {7, 0}},
                           {"000000.sizes", {7, 3}},
                           {"000002.remove", {4, 10, 20, 300}},
                           {"000002.clusters", {4, 1, 9, 2, 10, 2, 20, 1, 300, 0}},
                           {"000002.sizes", {4, 3, 9, 2, 10, 2, 20, 3, 300, 3}},
                           {"559903.remove", {1}},
                           {"559903.clusters", {1, 0}},
                           {"559903.sizes", {1, 3}}});

  REQUIRE(cluster({"--ignore-index-matches"}).status == 0);
  CHECK(results()["000002.remove"] == Numbers{10, 20, 300});
}

TEST_CASE_FIXTURE(Stage, "a store remembers the matches of earlier runs") {
  write_dups("00000_00.dups", {0, 1, 0, 2});
  REQUIRE(cluster({"--data", path("store")}).status == 0);
  write_dups("00000_00.dups", {0, 3, 0, 2});
  REQUIRE(cluster({"--data", path("store")}).status == 0);
  CHECK(results()["000000.remove"] == Numbers{2, 3});
}

TEST_CASE_FIXTURE(Stage, "a truncated file is an error, and nothing is committed or written") {
  write_dups("00000_00.dups", {0, 1, 0, 2});
  write_dups("00001_00.dups", {0, 3, 0, 4}, "abcd");
  const Outcome outcome = cluster({"--data", path("store")});
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "00001_00.dups is truncated"));
  CHECK_FALSE(std::filesystem::exists(path("out")));

  write_dups("00000_00.dups", {});
  write_dups("00001_00.dups", {0, 3, 0, 4});
  REQUIRE(cluster({"--data", path("store")}).status == 0);
  CHECK(results()["000000.remove"] == Numbers{4});
}

TEST_CASE_FIXTURE(Stage, "a wrong input folder and another job's results are refused") {
  CHECK(contains(cluster().err, "has no .dups file"));
  write_dups("00000_00.dups", {5, 1, 5, 2});
  REQUIRE(cluster().status == 0);
  write_dups("00000_00.dups", {0, 1, 0, 2});
  CHECK(contains(cluster({"--data", path("store")}).err, "is from another job"));
  CHECK(ufctl({"--data", path("store"), "export"}).out == "key,set\n");
}

TEST_CASE_FIXTURE(Stage, "a missing bucket or worker is an error") {
  for (const char* name : {"00000_00", "00000_01", "00002_00", "00002_01"}) {
    write_dups(name + std::string(".dups"), {0, 1, 0, 2});
  }
  CHECK(contains(cluster().err, "lacks 00001_00.dups"));
  write_dups("00001_00.dups", {});
  CHECK(contains(cluster().err, "lacks 00001_01.dups"));
  write_dups("00001_01.dups", {});
  CHECK(contains(cluster({"--buckets", "4"}).err, "lacks 00003_00.dups"));
  CHECK_FALSE(std::filesystem::exists(path("out")));
  CHECK(cluster({"--buckets", "3"}).status == 0);
}

}  // namespace
}  // namespace uf::test
