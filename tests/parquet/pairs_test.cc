#include <doctest/doctest.h>

#include "tests/parquet/tables.h"

namespace uf::test {
namespace {

// The output for Parquet, which must be that for the same rows in a form of text.
std::string same_as(const std::string& text_format, const std::string& select, const Words& flags,
                    const std::string& options = "FORMAT parquet") {
  const Tables files;
  const Outcome text =
      ufctl(Words{"components", files.save("text", select, "FORMAT " + text_format)} + flags);
  const Outcome parquet = ufctl(Words{"components", files.save("table", select, options)} + flags);
  INFO(text.err, parquet.err);
  CHECK(text.status == 0);
  CHECK(parquet.status == 0);
  CHECK((parquet.out == text.out));
  const auto summary = [](const std::string& err) { return err.substr(err.rfind("\nread ")); };
  CHECK(summary(parquet.err) == summary(text.err));
  return parquet.out;
}

TEST_CASE("Parquet with any codec, several row groups and nulls gives the sets of CSV") {
  const std::string pairs =
      "SELECT 'key-number-' || hash(i) % 9000 AS source, "
      "CASE WHEN i % 7 > 0 THEN 'key-number-' || hash(-i) % 9000 END AS target FROM range(7000) "
      "t(i)";
  for (const std::string codec : {"snappy", "zstd", "gzip", "lz4", "brotli", "uncompressed"}) {
    CAPTURE(codec);
    const std::string options = "FORMAT parquet, ROW_GROUP_SIZE 2048, COMPRESSION " + codec;
    CHECK(same_as("csv", pairs, {}, options).size() > 100'000);
  }
  same_as("json", pairs, {}, "FORMAT parquet, PARQUET_VERSION v2");
}

TEST_CASE("paths through structs, lists and maps give the sets of JSON Lines") {
  const std::string events =
      "SELECT 'u' || i AS \"user's \"\"id\"\"\", "
      "CASE WHEN i % 3 > 0 THEN {email: 'e' || i // 2, home: {zip: i // 4}} END AS traits, "
      "CASE WHEN i % 5 > 0 THEN [{id: 'd' || i, tags: ['t' || i // 3, NULL]}, NULL, "
      "{id: 'd' || i + 1, tags: []}] END AS devices, [[i], NULL, [], [i + 9000]] AS grid, "
      "MAP {'phone': 'p' || i // 2, 'other': 'x'} AS extra FROM range(5000) t(i)";
  for (const std::string path :
       {"traits.email", "traits.home.zip", "devices.id", "devices.tags", "grid", "extra.phone"}) {
    CAPTURE(path);
    CHECK(same_as("json", events, {"--columns", "1," + path}).size() > 50'000);
  }
  const Tables files;
  const std::string file = files.save("events.parquet", events);
  const auto error_for = [&](const char* columns) {
    return error_of({"components", file, "--columns", columns});
  };
  CHECK(contains(error_for("1,traits"), "a path such as \"traits.email\""));
  CHECK(contains(error_for("1,traits.mail"), "has no column \"traits.mail\""));
  CHECK(contains(error_for("1,extra.fone"), "no row has a value at \"extra.fone\""));
  CHECK(contains(error_of({"components", files.save("list", "SELECT 1 AS source, [2] AS target")}),
                 "holds a list where one value should be"));
}

TEST_CASE("types, nulls, case and scores mean what they do in CSV") {
  const std::string rows =
      "FROM (VALUES ('A', 'b', 0.95::FLOAT), ('a', 'NA', 1), ('c', 'NA', 1), ('c', 'null', 1), "
      "('d', 'b', 0.5)) t(shop, crm, score)";
  CHECK(same_as("csv", rows,
                {"--types", "s,c", "--null", "NA", "--null-placeholders", "--fold-case",
                 "--min-score", "0.95"}) == "key,set\nc:b,c:b\ns:a,c:b\ns:c,s:c\ns:d,s:d\n");
  CHECK(contains(same_as("csv", rows, {"--max-score", "0.5"}), "\nd,b\n"));
}

TEST_CASE("Splink's predictions are recognised, with their data sets") {
  const std::string predictions =
      "FROM (VALUES ('inf'::DOUBLE, 1::DOUBLE, 'a', 'b', 1, 1), (0.1, 0.6, 'a', 'b', 1, 2)) "
      "t(match_weight, match_probability, source_dataset_l, source_dataset_r, unique_id_l, "
      "unique_id_r)";
  const std::string sets = "key,set\na-__-1,a-__-1\nb-__-1,a-__-1\nb-__-2,b-__-2\n";
  CHECK(same_as("csv", predictions, {"--min-score", "0.95"}) == sets);
  CHECK(same_as("csv", predictions, {"--min-score", "5", "--score-column", "match_weight"}) ==
        sets);
}

TEST_CASE("a doubtful guess of the columns stops the work") {
  const Tables files;
  const std::string events = files.save(
      "events",
      "SELECT 'page' AS event, 'u' || i AS user_id, 'k' || i AS cookie FROM range(99) t(i)");
  CHECK(contains(error_of({"components", events}), "--columns user_id,cookie"));
}

TEST_CASE("each type of value has an exact and usual spelling") {
  const std::vector<std::pair<std::string, std::string>> spellings = {
      {"9007199254740993::BIGINT", "9007199254740993"},
      {"'-9223372036854775808'::BIGINT", "-9223372036854775808"},
      {"18446744073709551615::UBIGINT", "18446744073709551615"},
      {"'12345678901234567890123456789012345678'::DECIMAL(38, 0)",
       "12345678901234567890123456789012345678"},
      {"1.50::DECIMAL(5, 2)", "1.50"},
      {"0.1::FLOAT", "0.1"},
      {"true", "true"},
      {"'f47ac10b-58cc-4372-a567-0e02b2c3d479'::UUID", "f47ac10b-58cc-4372-a567-0e02b2c3d479"},
      {"'bytes'::BLOB", "bytes"},
      {"'\\xFF\\xFE'::BLOB", "\xFF\xFE"},
      {"DATE '2024-02-29'", "2024-02-29"},
      {"TIMESTAMP_NS '2024-02-29 01:02:03.123456789'", "2024-02-29 01:02:03.123456789"},
      {"TIMESTAMPTZ '2024-02-29 03:00:00+02'", "2024-02-29 01:00:00+00"},
  };
  const Tables files;
  Words command = {"env", "TZ=Asia/Tokyo", program("ufctl"), "components"};
  for (const auto& [value, text] : spellings) {
    command.push_back(files.save(std::to_string(command.size()),
                                 "SELECT " + value + " AS source, 'NaN'::DOUBLE AS target"));
  }
  const Outcome outcome = run(command);
  for (const auto& [value, text] : spellings) {
    const std::string row = "\n" + text + "," + text + "\n";
    CHECK_MESSAGE(contains(outcome.out, row), row, outcome.err);
  }
}

TEST_CASE("a bad row is named by its number, and can be skipped") {
  const Tables files;
  const std::string file = files.save(
      "pairs",
      "SELECT CASE i WHEN 2500 THEN NULL WHEN 2600 THEN repeat('x', 5000) ELSE 'a' || i END "
      "AS source, 'b' || i AS target FROM range(1, 3001) t(i)");
  CHECK(contains(error_of({"components", file}), "pairs:2500: the first key is empty"));
  const Outcome outcome = ufctl({"components", file, "--skip-bad", "--rejects", files.path("bad")});
  CHECK(contains(outcome.err, "read 2,998 rows"));
  CHECK(contains(read_file(files.path("bad")), "\n\tb2500\n"));
  CHECK(contains(read_file(files.path("bad")), "pairs:2600: LIMIT a key has 5000 bytes"));
}

TEST_CASE("adjacency lists, a table without rows and simulate are read too") {
  const Tables files;
  const std::string lists = files.save("lists", "SELECT 'a:' AS node, ['b', 'c'] AS neighbours");
  CHECK(output_of({"components", "--format", "adjacency", lists}) ==
        "key,set\na:,a:\nb,a:\nc,a:\n");
  CHECK(output_of({"components", files.save("none", "SELECT 1 AS a, 2 AS b LIMIT 0")}) ==
        "key,set\n");

  const std::string pairs = "SELECT i AS source, i // 3 AS target FROM range(500) t(i)";
  const auto simulated = [&](const std::string& format) {
    const Outcome outcome =
        ufctl({"simulate", "--pairs", files.save("pairs", pairs, "FORMAT " + format)});
    CHECK(outcome.status == 0);
    return outcome.out;
  };
  CHECK(simulated("parquet") == simulated("csv"));
}

}  // namespace
}  // namespace uf::test
