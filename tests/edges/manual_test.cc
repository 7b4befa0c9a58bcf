#include <filesystem>
#include <regex>

#include "libuf/base/text.h"
#include "tests/edges/graphs.h"

namespace uf::test {
namespace {

// Each command of a page's console blocks, with what it is said to print.
Client::Pairs examples_in(const std::string& page) {
  Client::Pairs examples;
  bool is_in_block = false;
  for (const std::string& line : split_at(read_file(source_directory() / page), '\n')) {
    if (line.starts_with("```")) {
      is_in_block = line == "```console";
    } else if (is_in_block && line.starts_with("$ ")) {
      examples.emplace_back(line.substr(2), "");
    } else if (is_in_block) {
      examples.back().second += line + '\n';
    }
  }
  return examples;
}

std::string without_times(const std::string& text) {
  return std::regex_replace(text, std::regex(R"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ)"), "TIME");
}

TEST_CASE("the commands of the page on identity graphs and of the README print what those say") {
  for (const std::string page : {"docs/identity-graphs.md", "README.md"}) {
    const Scratch files;
    std::filesystem::copy(source_directory() / "tools/samples", files.path());
    const Client::Pairs examples = examples_in(page);
    REQUIRE(examples.size() >= 3);
    const std::string programs = std::filesystem::path(program("ufctl")).parent_path();
    for (const auto& example : examples) {
      INFO(page, ": ", example.first);
      const Outcome outcome = run({"env", "-C", files.path(), "UF_DATA=people", "sh", "-c",
                                   "PATH=$0:$PATH; exec 2>&1; " + example.first, programs});
      CHECK(without_times(outcome.out) == without_times(example.second));
    }
  }
}

}  // namespace
}  // namespace uf::test
