#include "tools/dedup/corpus.h"

#include <doctest/doctest.h>

#include "tests/support/process.h"
#include "tools/dedup/kept_writer.h"

namespace uf::dedup {
namespace {

using namespace std::string_literals;
using test::contains;
using test::read_file;
using test::Words;

struct Corpus : test::Scratch {
  CorpusOptions options{.input = {.keep_original = true}};

  // "id=text|" for each document, or the error. All but the id "drop" are written to `kept`.
  std::string read(const Words& inputs, const std::string& kept = "") const {
    std::string result;
    try {
      std::optional<KeptWriter> writer;
      if (!kept.empty()) writer.emplace(path(kept), inputs, nullptr);
      std::vector<Document> documents;
      const auto take = [&](Document&& document, uint64_t) {
        result += document.id + "=" + document.text + "|";
        if (document.id != "drop") documents.push_back(std::move(document));
      };
      const auto end_file = [&](const input::TextSource& source, const input::Form& form) {
        if (writer) writer->add_input(source, form);
      };
      input::Rejects rejects(options.input, inputs);
      CorpusReader(options, rejects, {take, end_file}).read(inputs);
      if (!writer) return result;
      writer->start();
      for (const Document& document : documents)
        writer->write(document.id, document.record, document.original);
      writer->finish();
    } catch (const std::exception& error) {
      return error.what();
    }
    return result;
  }

  std::string read_one(std::string_view name, std::string_view contents) const {
    return read({write(name, contents)});
  }

  std::string kept_of(std::string_view name, std::string_view contents) const {
    read({write(name, contents)}, "kept");
    return read_file(path("kept"));
  }
};

std::string utf16(std::string_view ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii) bytes += {c, '\0'};
  return bytes;
}

TEST_CASE_FIXTURE(Corpus, "the same documents read alike in every form, whatever the file's name") {
  const std::string first = R"({"id": "007", "text": "café, \"]}\\"})";
  const std::string second = R"({"text": "two\nlines", "more": [{"id": 1}], "id": 8})";
  const std::vector<std::pair<std::string, std::string>> files = {
      {"a.jsonl", first + "\n" + second},
      {"a.jsonl", "\xEF\xBB\xBF" + first + "\r\n\r\n" + second + "\r\n"},
      {"a.json", "[" + first + "," + second + "]"},
      {"a.json", "[\n  " + first + ",\n  " + second + "\n]\n"},
      {"a.json", "{\n" + first.substr(1) + "\n" + second},
      {"a.csv", "id,text\n007,\"café, \"\"]}\\\"\n8,\"two\nlines\"\n"},
      {"a.csv", "Text;ID\r\n\"caf\xE9, \"\"]}\\\";007\r\n\"two\nlines\";8"},
  };
  for (const auto& [name, contents] : files) {
    CHECK(read_one(name, contents) == "007=café, \"]}\\|8=two\nlines|");
    CHECK(read_one("export.txt", contents) == "007=café, \"]}\\|8=two\nlines|");
  }
}

TEST_CASE_FIXTURE(Corpus, "an array longer than one read is cut into its elements") {
  std::string array = "[";
  std::string expected;
  for (int i = 0; i < 3000; ++i) {
    const std::string id = std::to_string(i);
    array += (i == 0 ? "" : ",") + R"({"id":)"s + id + R"(,"text":"\\\"}"})";
    expected += id + "=\\\"}|";
  }
  CHECK(read_one("a.json", array + "]") == expected);
}

TEST_CASE_FIXTURE(Corpus, "empty files have no documents") {
  for (const char* name : {"a.jsonl", "a.json", "a.csv"}) CHECK(read_one(name, "").empty());
  CHECK(read_one("a.json", "[]").empty());
  CHECK(read_one("a.csv", "id,text\n").empty());
}

TEST_CASE_FIXTURE(Corpus, "fields may be several, nested, lists, numbers or null") {
  options.fields = {{"title", "body.lines", "year"}, "meta.key"};
  CHECK(read_one("a.jsonl", R"({"year": 1999 , "body": {"lines": ["b", "c"]}, "title": "a", )"
                            R"("meta": {"key": 123456789012345678901234567890}})"
                            "\n"
                            R"({"meta": {"key": "k"}, "title": null})") ==
        "123456789012345678901234567890=a\nb\nc\n1999|k=|");
  options.fields = {{"b", "a"}, "3"};
  CHECK(read_one("a.csv", "a,b,c\nx,y,z\n") == "z=y\nx|");
}

TEST_CASE_FIXTURE(Corpus, "documents without ids are named by file and number") {
  options.id_prefix = "monday/";
  CHECK(read_one("a.json", R"([{"text": "x"}, {"text": "y"}])") ==
        "monday/" + path("a.json") + ":1=x|monday/" + path("a.json") + ":2=y|");
}

TEST_CASE_FIXTURE(Corpus, "a bad record names its line and cause, and can be skipped") {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {R"({"id": 2, "text": "cut)", "not valid JSON"},
      {R"({"id": 2, "body": "x"})", R"(no field "text". The records have "id", "text", "body")"},
      {R"({"text": "x"})", R"(no field "id")"},
      {R"({"id": null, "text": "x"})", "the id is empty"},
      {R"({"id": 2, "text": {"a": 1}})", "neither text nor a number"},
      {R"({"id": "\ud83d", "text": "x"})", "surrogate"},
      {R"({"id": 2, "text": "x", "unused": nonsense})", "not valid JSON"},
      {R"({"id": 2, "text": "x", "unused": [{"a": "\q"}]})", "bad escape"},
      {R"({"id": 2, "text": "x", "text": "y"})", "is repeated"},
      {R"({"id": 2, "text": "x"} {"id": 4, "text": "y"})", "more follows"},
      {R"("text")", "must be a JSON object"},
      {R"({"text": "x", "id": ")" + std::string(4097, 'k') + "\"}", "4096 bytes"},
  };
  for (const auto& [line, cause] : faults) {
    const std::string file = write(
        "a.jsonl", R"({"id": 1, "text": "a"})"s + "\n" + line + "\n" + R"({"id": 3, "text": "b"})");
    options.input = {};
    const std::string message = read({file});
    CHECK_MESSAGE((contains(message, "a.jsonl:2: ") && contains(message, cause)), message);
    options.input = {.skip_bad = true, .rejects = path("rejects")};
    CHECK(read({file}) == "1=a|3=b|");
    CHECK(contains(read_file(path("rejects")), line));
  }
}

TEST_CASE_FIXTURE(Corpus, "a file that is cut short is an error") {
  CHECK(contains(read_one("a.csv", "id,text\n1,x\n2,y\n3"), "a.csv:4: the row ends before"));
  CHECK(contains(read_one("a.json", R"([{"text": "x"},)"), "cut short"));
  CHECK(contains(read_one("a.json", "[\r\n{\"text\": \"x\"},\r\n{\"te"), "a.json:3: "));
}

TEST_CASE_FIXTURE(Corpus, "a folder is read in order, and its kept files are copied") {
  std::filesystem::create_directories(path("in/deep"));
  write("in/z.txt", utf16("last"));
  write("in/drop", "dropped");
  write("in/deep/a.md", "{\"not\": json}");
  write("in/.hidden", "no");
  CHECK(read({path("in")}, "kept") == "deep/a.md={\"not\": json}|drop=dropped|z.txt=last|");
  CHECK(read_file(path("kept/z.txt")) == utf16("last"));
  CHECK(std::filesystem::exists(path("kept/deep/a.md")));
  CHECK_FALSE(std::filesystem::exists(path("kept/drop")));
  CHECK(read({path("in/deep"), path("kept/deep")}).starts_with(path("in/deep/a.md=")));
}

TEST_CASE_FIXTURE(Corpus, "a folder of parts holds records, whatever the parts are called") {
  std::filesystem::create_directories(path("in"));
  write("in/_SUCCESS", "");
  write("in/part-0", R"({"id": 1, "text": "a"})");
  write("in/part.1-of-2", "{\"id\": 2, \"text\": \"b\"}\n{\"id\": 3, \"text\": \"c\"}\n");
  CHECK(read({path("in")}, "kept") == "1=a|2=b|3=c|");
  write("in/settings.cfg", R"({"text": "x"})");
  CHECK(read({path("in")}).ends_with(R"(settings.cfg={"text": "x"}|)"));
}

TEST_CASE_FIXTURE(Corpus, "sentences are not cut at their spaces, nor dropped as comments") {
  options.fields.text = {"1"};
  options.input.no_header = true;
  const std::string name = path("a.tsv") + ':';
  CHECK(read_one("a.tsv", "the cat, a\n# the dog, b\n") ==
        name + "1=the cat, a|" + name + "2=# the dog, b|");
  CHECK(contains(read_one("a.csv", "x,1\ny,2\nz, too,3\n"), "a.csv:3: the row has 3 cells"));
  options = {};
  CHECK(read_one("a.csv", "text,id\n# Title,1\n# a remark\n") == "1=# Title|");
  CHECK(read_one("a.txt", "Export of Monday\n\nid\ttext\n1\ta b\n2\tc d\n") == "1=a b|2=c d|");
}

TEST_CASE_FIXTURE(Corpus, "a text may be a conversation, and may have half a character") {
  const std::string chat =
      R"({"id": 1, "text": [{"role": "user", "n": 1, "say": "hi \ud83d"}, {"say": "\ud83d\ude00"}]})";
  CHECK(read_one("a.jsonl", chat) == "1=user\nhi \uFFFD\n\U0001F600|");
  options.fields.text = {"text.say"};
  CHECK(read_one("a.jsonl", chat) == "1=hi \uFFFD\n\U0001F600|");
}

TEST_CASE_FIXTURE(Corpus, "a named field must be in some file, but need not be in all") {
  options.fields.text = {"text", "title"};
  const std::string plain = write("a.jsonl", R"({"id": 1, "text": "a"})");
  CHECK(contains(read({plain}), "no record has the field \"title\""));
  CHECK(read({plain, write("b.jsonl", R"({"id": 2, "title": "b"})")}) == "1=a|2=b|");
}

TEST_CASE_FIXTURE(Corpus, "a replaced output keeps its mode, and zstd output has a checksum") {
  namespace fs = std::filesystem;
  const fs::perms mode = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read;
  fs::permissions(write("kept.zst", "old"), mode);
  read({write("a.csv", "id,text\n1,a\n")}, "kept.zst");
  CHECK(fs::status(path("kept.zst")).permissions() == mode);
  std::string packed = read_file(path("kept.zst"));
  packed[packed.find("1,a") + 2] = 'b';
  CHECK(contains(read_one("damaged.csv", packed), "checksum"));
}

TEST_CASE_FIXTURE(Corpus, "kept records are written byte for byte") {
  const std::string odd = R"( { "text":"\u0041",  "id":1.50 } )";
  const std::string drop = R"({"id": "drop", "text": ""})";
  CHECK(kept_of("a.jsonl", odd + "\r\n" + drop + "\n" + odd) == odd + "\r\n" + odd);
  CHECK(kept_of("a.json", "[" + drop + "," + odd + "," + odd + "]") ==
        "[\n" + odd.substr(1, odd.size() - 2) + ",\n" + odd.substr(1, odd.size() - 2) + "\n]\n");
  CHECK(kept_of("a.csv", "id;text\r\ndrop;x\r\n\"1\";caf\xE9\r\n") ==
        "id;text\r\n\"1\";caf\xE9\r\n");
  CHECK(kept_of("a.csv", utf16("id,text\n1,a\ndrop,b\n")) == utf16("id,text\n1,a\n"));
  options.input.encoding = "CP932";  // It has two spellings of this sign.
  CHECK(kept_of("a.csv", "id,text,\x87\x90\ndrop,x\n1,\x87\x90\x81\xE0\n") ==
        "id,text,\x87\x90\n1,\x87\x90\x81\xE0\n");
  CHECK(kept_of("a.json", "[" + drop + ",{\"text\":\"\x87\x90\",\"id\":1}]") ==
        "[\n{\"text\":\"\x87\x90\",\"id\":1}\n]\n");
}

TEST_CASE_FIXTURE(Corpus, "several inputs share one output only if that reads back alike") {
  const std::string latin = write("a.csv", "id,text\n1,caf\xE9");
  const std::string unicode = write("b.csv", "id,text\n2,thé\n");
  for (const char* kept : {"kept.csv", "kept.csv.gz", "kept.csv.zst"}) {
    read({latin, unicode}, kept);
    CHECK(read({path(kept)}) == "1=café|2=thé|");
  }
  CHECK(read_file(path("kept.csv.gz")).starts_with("\x1F\x8B"));
  CHECK(read_file(path("kept.csv.zst")).starts_with("\x28\xB5\x2F\xFD"));
  CHECK(contains(read({latin, write("c.csv", "text,id\nx,3\n")}, "out"), "columns differ"));
  CHECK(contains(read({latin, write("d.json", R"({"text": "x"})")}, "out"), "cannot hold both"));
  CHECK(contains(read({latin}, "a.csv"), "into the input"));
  CHECK(contains(read({path()}, "out"), "into the input"));
  CHECK_FALSE(std::filesystem::exists(path("out")));
}

}  // namespace
}  // namespace uf::dedup
