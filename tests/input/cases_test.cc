// Runs ufctl on the small files in cases/, whose right outcomes are listed in cases/CASES.
#include <doctest/doctest.h>

#include <iomanip>
#include <map>
#include <set>
#include <sstream>

#include "libuf/base/text.h"
#include "tests/support/process.h"
#include "tools/input/records/table_reader.h"

namespace uf::test {
namespace {

using Sets = std::set<std::set<std::string>>;

Words split_by(std::string_view text, std::string_view separator) {
  Words parts;
  for (size_t end = 0; end != std::string_view::npos;) {
    end = text.find(separator);
    parts.emplace_back(text.substr(0, end));
    if (end != std::string_view::npos) text.remove_prefix(end + separator.size());
  }
  return parts;
}

// As a shell would split it.
Words words_of(const std::string& text) {
  std::istringstream stream(text);
  Words words;
  for (std::string word; stream >> std::quoted(word);) words.push_back(word);
  return words;
}

Sets sets_in(const std::string& output) {
  input::TextSource source(input::memory_bytes(output), {});
  input::TableReader table(source);
  std::map<std::string, std::set<std::string>> by_name;
  for (input::Row row; table.next(row);) by_name[std::string(row.cell(1))].emplace(row.cell(0));
  Sets sets;
  for (const auto& [name, keys] : by_name) sets.insert(keys);
  return sets;
}

bool holds(const std::string& expected, const Outcome& outcome) {
  const std::string kind = expected.substr(0, expected.find(' '));
  const std::string wanted = expected.substr(kind.size() + 1);
  if (kind == "stops")
    return (outcome.status == 1 || outcome.status == 2) && contains(outcome.err, wanted);
  if (outcome.status != 0) return false;
  if (kind == "warns") {
    return std::ranges::any_of(split_at(outcome.err, '\n'), [&](const std::string& line) {
      return contains(line, "warning") && contains(line, wanted);
    });
  }
  const Sets sets = sets_in(outcome.out);
  if (kind == "counts") {
    size_t keys = 0;
    for (const auto& set : sets) keys += set.size();
    return wanted == std::to_string(keys) + ' ' + std::to_string(sets.size());
  }
  Sets wanted_sets;
  for (const std::string& set : split_by(wanted, " / ")) {
    const Words keys = words_of(set);
    wanted_sets.emplace(keys.begin(), keys.end());
  }
  return kind == "sets" && sets == wanted_sets;
}

TEST_CASE("files that are easy to misread give the right sets, a warning or an error") {
  const std::filesystem::path folder = source_directory() / "tests/input/cases";
  size_t cases = 0;
  for (const std::string& line : split_at(read_file(folder / "CASES"), '\n')) {
    if (line.empty() || line[0] == '#') continue;
    ++cases;
    const Words sides = split_by(line, " => ");
    Words command = words_of(sides[0]);
    command.insert(command.begin(), {"env", "--chdir", folder, program("ufctl")});
    Outcome outcome = run(command);
    // A file's own name is not a message about it.
    for (const std::string& word : words_of(sides[0])) {
      if (!std::filesystem::is_regular_file(folder / word)) continue;
      for (size_t at = 0; (at = outcome.err.find(word)) != std::string::npos;) {
        outcome.err.replace(at, word.size(), "FILE");
      }
    }
    INFO(line, "\n", outcome.out, outcome.err);
    CHECK(std::ranges::any_of(split_by(sides[1], " || "), [&](const std::string& expected) {
      return holds(expected, outcome);
    }));
  }
  CHECK(cases >= 44);
}

}  // namespace
}  // namespace uf::test
