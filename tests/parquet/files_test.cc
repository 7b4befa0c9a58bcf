#include <doctest/doctest.h>

#include <random>

#include "tests/parquet/tables.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPair = "SELECT 'a' AS source, 'b' AS target";
constexpr std::string_view kSets = "key,set\na,a\nb,a\n";

TEST_CASE("a name is never a pattern, and need not say Parquet") {
  const Tables files;
  const std::string bytes = read_file(files.save("plain", kPair));
  files.save("decoy1.parquet", "SELECT 'x' AS source, 'y' AS target");
  for (const char* name : {"*.parquet", "decoy?.parquet", "decoy[1].parquet", "it's \"so\".parquet",
                           "back\\slash", "\xFF.parquet", "pairs.csv"}) {
    CHECK(output_of({"components", files.write(name, bytes)}) == kSets);
  }
}

TEST_CASE("Parquet is read from a pipe and from within gzip") {
  const Tables files;
  const std::string file = files.save(
      "pairs.parquet", "SELECT hash(i) AS source, hash(i // 2) AS target FROM range(50000) t(i)");
  const std::string sets = output_of({"components", file});
  REQUIRE(sets.size() > 1'000'000);
  for (const char* script : {R"(cat "$1" | "$0" components -)", R"("$0" components - < "$1")",
                             R"(gzip -k "$1" && "$0" components "$1.gz")"}) {
    CHECK((run({"sh", "-c", script, program("ufctl"), file}).out == sets));
  }
}

TEST_CASE("text that starts with PAR1 stays text, and a format that does not fit is an error") {
  const Tables files;
  const std::string genes = files.write("genes", "PAR1\tPAR2\n");
  CHECK(output_of({"components", "--no-header", genes}) == "key,set\nPAR1,PAR1\nPAR2,PAR1\n");
  CHECK(contains(error_of({"components", "--format", "parquet", genes}), "is not a Parquet file"));
  for (const char* command : {"components", "dedup"}) {
    CHECK(contains(error_of({command, "--format", "lines", files.save("pair", kPair)}),
                   "is a Parquet file"));
  }
}

TEST_CASE("a folder gives its parts and their partitions, without Spark's bookkeeping") {
  const Tables files;
  files.save("out/shop=a%2Fb/day=1/part-0.snappy.parquet", "SELECT 1 AS source, 2 AS target");
  files.save("out/shop=a%2Fb/day=2/part-0.snappy.parquet", "SELECT 3 AS source, 4 AS target");
  files.save("out/shop=__HIVE_DEFAULT_PARTITION__/day=1/000000_0",
             "SELECT 5 AS source, 6 AS target");
  files.save("out/_temporary/part-9.parquet", "SELECT 1 AS source, 9 AS target");
  files.write("out/_SUCCESS", "");
  files.write("out/README.md", "Some pairs\n");
  files.write("out/shop=a%2Fb/day=1/.part-0.snappy.parquet.crc", std::string("crc\0\0", 5));

  const Outcome outcome = ufctl({"components", files.path("out")});
  CHECK(outcome.out == "key,set\n1,1\n2,1\n3,3\n4,3\n5,5\n6,5\n");
  CHECK(outcome.err.find("keys from") == outcome.err.rfind("keys from"));
  const Words store = {"--data", files.path("store")};
  CHECK(ufctl(store + Words{"import", files.path("out/"), "--columns", "source,shop"}).status == 0);
  CHECK(output_of(store + Words{"export", "--label", "smallest"}) ==
        "key,set\n1,1\n3,1\n5,5\na/b,1\n");

  files.write("out/_delta_log", "");
  CHECK(contains(ufctl({"components", files.path("out")}).err, "warning: this log is not read"));
  fs::create_directory(files.path("empty"));
  CHECK(contains(error_of({"components", files.path("empty")}), "has no file to read"));
}

TEST_CASE("a cut file is an error before a store is made, even as a late part") {
  const Tables files;
  const std::string whole = read_file(files.save("parts/0.parquet", kPair));
  for (const size_t size : {size_t{0}, size_t{3}, size_t{4}, size_t{20}, whole.size() - 1}) {
    files.write("parts/1.parquet", whole.substr(0, size));
    const std::string error =
        error_of({"--data", files.path("store"), "import", files.path("parts")});
    CHECK_MESSAGE(contains(error, "parts/1.parquet"), size);
    CHECK((contains(error, "cut short") || contains(error, "damaged") || contains(error, "empty")));
    CHECK_FALSE(fs::exists(files.path("store")));
  }
}

TEST_CASE("damage in a late row group or the footer is an error that --skip-bad does not hide") {
  const Tables files;
  const std::string whole = read_file(files.save(
      "whole", "SELECT md5(i::TEXT) AS id, md5((-i)::TEXT) AS text FROM range(9000) t(i)",
      "FORMAT parquet, ROW_GROUP_SIZE 2048, COMPRESSION zstd"));
  for (const auto& [begin, count] :
       {std::pair(whole.size() / 2, whole.size() / 4), {whole.size() - 400, 390}}) {
    const std::string file =
        files.write("damaged", std::string(whole).replace(begin, count, count, '\xFF'));
    for (const char* command : {"components", "dedup"}) {
      const std::string error =
          error_of({command, file, "--skip-bad", "--rejects", files.path("bad")});
      CHECK(contains(error, file + " is damaged"));
      CHECK_FALSE(contains(error, "/proc/"));
    }
  }
}

TEST_CASE("random damage never ends the program by a signal") {
  const Tables files;
  const std::string whole = read_file(
      files.save("whole", "SELECT i AS a, [{b: 'k' || i % 9}] AS list FROM range(50) t(i)"));
  std::mt19937 random(1);
  for (int round = 0; round < 30; ++round) {
    std::string bytes = whole;
    bytes[random() % bytes.size()] = static_cast<char>(random());
    CAPTURE(round);
    CHECK(ufctl({"components", "--columns", "a,list.b", files.write("damaged", bytes)}).status <=
          1);
  }
}

TEST_CASE("without the library text works, and the error says how to get it") {
  const Tables files;
  const std::string missing = files.path("libduckdb.so");
  const std::string text = files.write("pair.csv", "a,b\n");
  const Words store = {"--data", files.path("store")};
  CHECK(output_of({"components", "--duckdb-library", missing, text}) == kSets);
  for (const Words& command : {Words{"import", files.save("pair", kPair)},
                               {"components", text, "--output", files.path("sets.parquet")},
                               {"export", "--format", "parquet"}}) {
    const std::string error = error_of(store + command + Words{"--duckdb-library", missing});
    CHECK(contains(error, missing));
    CHECK(contains(error, "tools/setup/duckdb"));
  }
  CHECK_FALSE(fs::exists(files.path("store")));
  const Outcome other =
      run({"env", "UF_DUCKDB_LIBRARY=" + text, program("ufctl"), "components", files.path("pair")});
  CHECK(other.status == 1);
  CHECK(contains(other.err, "cannot be loaded"));
}

TEST_CASE("DuckDB neither installs nor loads extensions") {
  CHECK(rows_of("(SELECT current_setting('autoinstall_known_extensions'), "
                "current_setting('autoload_known_extensions'))") == "false|false\n");
}

TEST_CASE("the fetching script keeps nothing whose checksum is wrong") {
  const Scratch files;
  const std::string npm = files.write("npm", "#!/bin/sh\necho other > \"$5/a.tgz\"\necho a.tgz\n");
  fs::permissions(npm, fs::perms::owner_all);
  const Outcome outcome = run({"env", "PATH=" + files.path() + ":/usr/bin:/bin",
                               source_directory() / "tools/setup/duckdb", files.path("prefix")});
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "wrong checksum"));
  CHECK(fs::is_empty(files.path("prefix/lib/ufstore")));
}

}  // namespace
}  // namespace uf::test
