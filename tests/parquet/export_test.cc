#include <doctest/doctest.h>

#include "tests/parquet/tables.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("sets written as Parquet have the rows of CSV, in their order") {
  const Tables files;
  const std::string pairs = files.save(
      "pairs.csv",
      "SELECT 'é' || hash(i) AS source, 'é' || hash(i // 3) AS target FROM range(150000) t(i)",
      "FORMAT csv");
  const std::string expected = output_of({"components", pairs});
  CHECK(output_of({"components", pairs, "--output", files.path("sets.parquet")}).empty());
  CHECK(types_of(files.table("sets.parquet")) == "key|VARCHAR\nset|VARCHAR\n");
  CHECK(("key,set\n" + sql("SELECT key || ',' || \"set\" FROM " + files.table("sets.parquet")) ==
         expected));
}

TEST_CASE("importing an export gives the same keys and names, whatever their bytes") {
  const Tables files;
  const auto on = [&](const char* store) { return Words{"--data", files.path(store)}; };
  const std::string pairs = R"(["z",{"hex":"ff00"}])"
                            "\n"
                            R"(["y\n","a"])"
                            "\n";
  REQUIRE(ufctl(on("first") + Words{"import", "-"}, pairs).status == 0);
  files.write("sets.parquet", output_of(on("first") + Words{"export", "--format", "parquet"}));
  CHECK(types_of(files.table("sets.parquet")) == "key|BLOB\nset|BLOB\n");
  REQUIRE(ufctl(on("second") + Words{"import", files.path("sets.parquet")}).status == 0);
  output_of(on("second") + Words{"export", "--output", files.path("again.parquet")});
  CHECK(rows_of(files.table("again.parquet") + " ORDER BY 1") ==
        "\\xFF\\x00|z\na|y\\x0A\ny\\x0A|y\\x0A\nz|z\n");
}

TEST_CASE("no sets make a Parquet file without rows") {
  const Tables files;
  files.write("sets.parquet", output_of({"components", "-", "--output-format", "parquet"}));
  CHECK(rows_of("(SELECT count(key) FROM " + files.table("sets.parquet") + ")") == "0\n");
}

TEST_CASE("--output takes its format from the name, and replaces a file only by a whole result") {
  const Tables files;
  const std::string pairs = files.write("pairs", "a,b\n");
  const auto written = [&](const char* name, const Words& flags = {}) {
    output_of(Words{"components", pairs, "--output", files.path(name)} + flags);
    return read_file(files.path(name));
  };
  CHECK(written("sets") == "key,set\na,a\nb,a\n");
  CHECK(written("sets.tsv") == "key\tset\na\ta\nb\ta\n");
  CHECK(written("sets.jsonl").starts_with(R"({"key":"a")"));
  CHECK(written("sets.csv.gz").starts_with("\x1F\x8B"));
  CHECK(written("sets.tsv", {"--output-format", "parquet"}).starts_with("PAR1"));

  const std::string old = files.write("old.parquet", "precious");
  CHECK(ufctl({"components", "-", "--output", old}, "source,target\na,b,c\n").status == 1);
  CHECK(read_file(old) == "precious");
  CHECK_FALSE(fs::exists(files.path(".old.parquet.partial")));
  CHECK(contains(error_of({"components", pairs, "--output", pairs}), "would write into the input"));
}

TEST_CASE("Parquet is never written to a terminal") {
  const Tables files;
  const std::string command =
      program("ufctl") + " components --output-format parquet " + files.write("pairs", "a,b\n");
  for (const char* flag : {"", " --output /dev/stdout"}) {
    const Outcome outcome =
        run({"script", "--quiet", "--return", "--command", command + flag, "/dev/null"});
    CHECK(outcome.status == 2);
    CHECK(contains(outcome.out, "not for a terminal"));
    CHECK_FALSE(contains(outcome.out, "PAR1"));
  }
}

}  // namespace
}  // namespace uf::test
