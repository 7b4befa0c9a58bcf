#include <doctest/doctest.h>

#include <array>

#include "tests/input/reading.h"
#include "tests/support/process.h"
#include "tools/input/records/table_reader.h"

namespace uf::test {
namespace {

using namespace std::string_literals;

constexpr const char* kPairs = "source,target\nZoë,José\n€5,Zoë\n";
constexpr const char* kRows = "Zoë+José €5+Zoë";

std::string packed(const std::string& program, const std::string& text) {
  const Outcome outcome = run({program, "-c"}, text);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

// Longer than the sample, so that what follows is read as a stream.
std::string many_rows() {
  std::string text;
  for (int i = 0; i < 9000; ++i) text += std::to_string(i) + ",1234567\n";
  return text;
}

TEST_CASE("every encoding gives the same keys and is named, however the reads fall") {
  const std::vector<std::pair<std::string, std::string>> forms = {
      {"\xEF\xBB\xBF"s + kPairs, "UTF-8, by its byte-order mark"},
      {"\xFF\xFE" + encoded(kPairs, "UTF-16LE"), "UTF-16LE, by its byte-order mark"},
      {"\xFE\xFF" + encoded(kPairs, "UTF-16BE"), "UTF-16BE, by its byte-order mark"},
      {"\xFF\xFE\0\0"s + encoded(kPairs, "UTF-32LE"), "UTF-32LE"},
      {encoded(kPairs, "UTF-16LE"), "UTF-16LE, by its zero bytes"},
      {encoded(kPairs, "UTF-16BE"), "UTF-16BE, by its zero bytes"},
      {encoded(kPairs, "CP1252"), "Windows-1252 (Latin-1); if it is another, pass --encoding"},
      {packed("gzip", kPairs), "commas"},
      {packed("zstd", encoded(kPairs, "CP1252")), "Windows-1252"}};
  for (const auto& form : forms) {
    for (const size_t bytes_per_read : {1, 3, 4096}) {
      const Reading reading = read_pairs(form.first, {.bytes_per_read = bytes_per_read});
      CHECK(reading.rows == kRows);
      CHECK_MESSAGE(contains(reading.notes, form.second), reading.notes);
    }
  }
}

TEST_CASE("the encoding is decided by the first bytes outside ASCII, however late they come") {
  for (const std::string& text : {"é,€\r\n"s, encoded("é,€\r\n", "CP1252")}) {
    CHECK(read_pairs(many_rows() + text).rows.ends_with(" é+€"));
  }
  CHECK(read_pairs(many_rows() + "é,😀\r\n€,ü\r", {.bytes_per_read = 1}).rows.ends_with(" é+😀 €+ü"));
}

TEST_CASE("a named encoding is obeyed, and text that does not fit it is an error") {
  CHECK(read_pairs(encoded("да,нет\n", "KOI8-R"), {.input = {.encoding = "koi8-r"}}).rows ==
        "да+нет");
  CHECK(read_pairs("\xE9,\0\n"s, {.input = {.encoding = "bytes"}}).rows == "\xE9+\0"s);
  CHECK(contains(read_pairs("\xFF\xFE"
                            "a\0,\0b"s)
                     .errors,
                 "not valid UTF-16LE after \"a,\""));
  CHECK_THROWS_AS(read_pairs("a,b", {.input = {.encoding = "klingon"}}), UsageError);
}

TEST_CASE("stray bytes in UTF-8 are kept, with a note") {
  const Reading reading = read_pairs("é,è\n\xE9,ü\n");
  CHECK(reading.rows == "é+è \xE9+ü");
  CHECK(contains(reading.notes, "not UTF-8 are kept"));
}

TEST_CASE("compressed files may be joined, but not cut short or damaged") {
  for (const char* program : {"gzip", "zstd"}) {
    const std::string whole = packed(program, many_rows());
    CHECK(read_pairs(whole + packed(program, "x,y\n")).groups.size() == 9001);
    CHECK(contains(read_pairs(whole.substr(0, whole.size() - 3)).errors, "cut short"));
    std::string damaged = whole;
    damaged[damaged.size() - 2] ^= 1;
    CHECK(contains(read_pairs(damaged).errors, "damaged"));
    CHECK(read_pairs(packed(program, "")).errors.empty());
  }
}

TEST_CASE("a file that is not text is refused by name") {
  CHECK(contains(read_pairs("PK\x03\x04....").errors, "Excel workbook"));
  CHECK(contains(read_pairs("PAR1\x15....").errors, "Parquet file but lacks the end"));
  CHECK(contains(read_pairs("\x7F"
                            "ELF\0\0\0\0\0\0"s)
                     .errors,
                 "does not look like text"));
}

TEST_CASE("a table's rows can be copied byte for byte") {
  const std::string text = "A title\r\nid;text\r\n1;\"Zoë\n\"\"€\"\"\"\r\n2; b ";
  const std::string long_text = "id,text\n" + many_rows();
  const std::vector<std::pair<std::string, std::optional<std::string>>> files = {
      {text, {}},
      {"\xFF\xFE" + encoded(text, "UTF-16LE"), {}},
      {encoded(text, "CP1252") + "\x81", {}},
      {long_text + "1,caf\xE9\n" + many_rows(), {}},
      {long_text + "1,\x87\x90 \x81\xE0\n2,\xED\x40\n", "CP932"},  // Each has a second spelling.
      {"id,text\na,e\xEC\nb,\xE9\nc,e", "CP1258"},                 // So has this accent.
      {"id,text\n1,\x1B$@$\"\x1B(B\n2,\x1B$B$\"\x1B(B\n", "ISO-2022-JP"}};
  for (const auto& file : files) {
    input::TextSource source(input::memory_bytes(file.first),
                             {.encoding = file.second, .keep_original = true});
    input::TableReader table(source, {.expect_header = true});
    CHECK(table.column("text", input::Use::kText) == 1);
    std::string copy = source.byte_order_mark() + table.form().original_preamble;
    for (input::Row row; table.next(row);) copy += source.original_bytes(row.raw);
    CHECK_MESSAGE((copy == file.first), source.encoding());
  }
}

TEST_CASE("the last character is read in encodings that hold it back") {
  for (const char* encoding : {"CP1258", "CP1255", "TCVN"}) {
    CHECK(read_pairs("source,target\nx,abc", {.input = {.encoding = encoding}}).rows == "x+abc");
  }
}

TEST_CASE("text in another code page draws a warning that names it, and Western text does not") {
  const std::vector<std::array<std::string, 3>> files = {
      {"Петр Иванов,u1\nМария Соколова,u1\n", "CP1251", "--encoding windows-1251"},
      {"Петр Иванов,u1\nМария Соколова,u1\n", "KOI8-R", "--encoding KOI8-R"},
      {"やまだ たろう,u1\nすずき はなこ,u2\nたなか いちろう,u3\n", "CP932", "--encoding Shift_JIS"},
      {"Γιώργος Παπαδόπουλος,u1\nΜαρία Οικονόμου,u2\n", "ISO-8859-7", "--encoding ISO-8859-7"}};
  for (const auto& file : files) {
    const std::string notes = read_pairs(encoded(file[0], file[1])).notes;
    CHECK_MESSAGE((contains(notes, "warning") && contains(notes, file[2])), notes);
  }
  const std::string western = "José Müller,u1\nFrançois Lévêque,u1\nSøren Åberg,u2\nGröße,u3\n";
  CHECK_FALSE(contains(read_pairs(encoded(western, "CP1252")).notes, "warning"));
}

}  // namespace
}  // namespace uf::test
