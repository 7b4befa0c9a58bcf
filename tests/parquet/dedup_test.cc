#include <doctest/doctest.h>

#include "tests/parquet/tables.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

// Each third document repeats the one before it.
constexpr const char* kText =
    "'the words of ' || md5((i - (i % 3 = 2)::INT)::TEXT) || ' go on here'";

std::string corpus(const std::string& columns, const std::string& range = "9000") {
  return "SELECT " + columns + " FROM range(" + range + ") t(i)";
}

TEST_CASE("dedup finds in Parquet the clusters that it finds in JSON Lines") {
  const Tables files;
  const std::string text = kText;
  const std::string rows =
      corpus("(18446744073709500000 + i)::UBIGINT AS id, CASE WHEN i % 50 > 0 THEN " + text +
             " END AS text, {url: 'u' || i, title: " + text +
             ", year: i, more: {tags: ['a', 'b']}} AS meta, "
             "[{role: 'user', content: " +
             text + "}, {role: 'bot', content: NULL}] AS messages");
  const std::string json = files.save("corpus.jsonl", rows, "FORMAT json");
  const std::vector<std::pair<std::string, Words>> cases = {
      {"snappy", {}},
      {"zstd", {"--text-field", "messages.content", "--id-field", "meta.url"}},
      {"gzip", {"--text-field", "messages,meta.title"}},
      {"snappy", {"--text-field", "meta", "--ngram", "1", "--threshold", "0.75"}}};
  for (const auto& [codec, flags] : cases) {
    const std::string parquet = files.save(
        "corpus.parquet", rows, "FORMAT parquet, ROW_GROUP_SIZE 2048, COMPRESSION " + codec);
    const Outcome expected = ufctl(Words{"dedup", json} + flags);
    CHECK_FALSE(contains(expected.err, " 0 near-duplicates"));
    CHECK((output_of(Words{"dedup", parquet} + flags) == expected.out));
  }
  CHECK(contains(error_of({"dedup", files.path("corpus.parquet"), "--text-field", "body"}),
                 "has no column \"body\""));
}

TEST_CASE("kept rows have every column and type, in input order, and the old file's mode") {
  const Tables files;
  const std::string columns =
      "9000 - i AS id, " + std::string(kText) +
      " AS text, i::UBIGINT AS file_row_number, (i % 100)::TINYINT AS \"it's \"\"small\"\"\", "
      "(i / 8)::DECIMAL(30, 3) AS price, (i / 3)::FLOAT AS share, md5(i::TEXT)::UUID AS uuid, "
      "unhex(md5(i::TEXT)) AS bytes, DATE '2020-01-01' + i::INT AS day, to_timestamp(i) AS zoned, "
      "make_timestamp_ns(i) AS fine, epoch_ms(i)::TIMESTAMP_MS AS coarse, "
      "CASE WHEN i % 2 = 0 THEN [{a: i, b: MAP {'k': [i]}}] END AS nested";
  const std::string options = "FORMAT parquet, ROW_GROUP_SIZE 2048, COMPRESSION gzip";
  const std::string first = files.save("a.parquet", corpus(columns, "5000"), options);
  const std::string none = files.save("b.parquet", corpus(columns, "0"), options);
  const std::string last = files.save("c.parquet", corpus(columns, "5000, 9000"), options);
  const std::string kept = files.write("kept.parquet", "old");
  fs::permissions(kept, fs::perms{0640});

  const Outcome outcome = ufctl({"dedup", first, none, last, "--output", kept});
  CHECK_MESSAGE(contains(outcome.err, "9,000 documents: 6,000 kept"), outcome.err);
  CHECK_FALSE(contains(outcome.err, "nearest type"));
  const auto schema = [&](const char* name) {
    return rows_of("(SELECT * EXCLUDE (file_name) FROM parquet_schema(" + files.table(name) + "))");
  };
  CHECK(schema("kept.parquet") == schema("a.parquet"));
  CHECK((rows_of(files.table("kept.parquet")) ==
         rows_of("(" + corpus(columns) + " WHERE i % 3 < 2)")));
  CHECK(sql("SELECT DISTINCT compression FROM parquet_metadata(" + files.table("kept.parquet") +
            ")") == "GZIP\n");
  CHECK(fs::status(kept).permissions() == fs::perms{0640});
}

TEST_CASE("a field whose type DuckDB cannot write is named") {
  const Tables files;
  const std::string file =
      files.save("a", "SELECT 'a' AS text, {seen: epoch_ms(1)::TIMESTAMP_MS} AS meta");
  CHECK(contains(ufctl({"dedup", file, "--output", files.path("kept")}).err,
                 "nearest type that DuckDB has: \"seen\""));
}

TEST_CASE("a partitioned folder keeps its partitions as columns, and no bad or repeated row") {
  const Tables files;
  files.save(
      "in/lang=de/year=2020/part-0.parquet",
      "FROM (VALUES (NULL, 'no id'), ('a', 'eins'), ('a', 'eins'), ('b', 'zwei')) t(id, text)");
  files.save("in/lang=it's/year=2021/000000_0",
             "FROM (VALUES ('c', 'zwei'), ('d', 'tre')) t(id, text)");
  files.write("in/_SUCCESS", "{}");
  files.write("in/README.md", "A corpus");
  files.save("in/_common_metadata", "SELECT 1 AS other");
  CHECK(output_of({"dedup", files.path("in"), "--skip-bad", "--rejects", files.path("bad"),
                   "--output", files.path("kept.parquet")}) == "key,set\na,a\nb,b\nc,b\nd,d\n");
  CHECK(rows_of(files.table("kept.parquet")) ==
        "a|eins|de|2020\nb|zwei|de|2020\nd|tre|it's|2021\n");
  CHECK(types_of(files.table("kept.parquet")) ==
        "id|VARCHAR\ntext|VARCHAR\nlang|VARCHAR\nyear|BIGINT\n");
  CHECK(contains(read_file(files.path("bad")), "part-0.parquet:1: the id is empty\n\tno id\n"));
}

TEST_CASE("a batch that the store knows entirely keeps the columns and no row") {
  const Tables files;
  const Words dedup = {"--data", files.path("store"), "dedup",
                       "-",      "--output",          files.path("kept.parquet")};
  for (const std::string id : {"1", "2"}) {
    const std::string batch =
        read_file(files.save("batch", "SELECT " + id + " AS id, 'same' AS text"));
    CHECK(output_of(dedup, batch) == "key,set\n" + id + ",1\n");
    CHECK(rows_of(files.table("kept.parquet")) == (id == "1" ? "1|same\n" : ""));
    CHECK(types_of(files.table("kept.parquet")) == "id|INTEGER\ntext|VARCHAR\n");
  }
}

TEST_CASE("inputs that cannot share the output are refused, and the old output stays") {
  const Tables files;
  const std::string numbered = files.save("a.parquet", "SELECT 1 AS id, 'one' AS text");
  const std::string named = files.save("b.parquet", "SELECT 'b' AS id, 'two' AS text");
  const std::string json = files.write("c.jsonl", R"({"id": "c", "text": "three"})");
  const Words output = {"--output", files.write("kept.parquet", "old")};
  CHECK(contains(error_of(Words{"dedup", numbered, named} + output), "columns differ in type"));
  CHECK(contains(error_of(Words{"dedup", numbered, json} + output), "cannot hold both"));
  CHECK(contains(error_of(Words{"dedup", json} + output), "is not Parquet"));
  CHECK(contains(error_of({"dedup", named, "--output", files.path("kept.jsonl")}), "is Parquet"));
  CHECK(read_file(output[1]) == "old");
  CHECK(output_of({"dedup", numbered, named, json}) == "key,set\n1,1\nb,b\nc,c\n");
}

}  // namespace
}  // namespace uf::test
