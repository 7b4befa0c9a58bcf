#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "tests/support/process.h"
#include "tools/parquet/database.h"

// DuckDB's SQL makes the tests' files, and looks into what ufctl wrote.
namespace uf::test {

// The rows of a statement whose columns are text, with | between cells and a line end after each.
inline std::string sql(const std::string& statement) {
  parquet::Query query(parquet::Database::shared(), statement, std::identity());
  std::string text;
  for (const auto& row : query.all_rows()) {
    for (const std::string& cell : row) text += cell + '|';
    text.back() = '\n';
  }
  return text;
}

// Each row of a table or a SELECT in brackets, whatever its types.
inline std::string rows_of(const std::string& table) {
  return sql("SELECT CAST(COLUMNS(*) AS VARCHAR) FROM " + table);
}

inline std::string types_of(const std::string& table) {
  return sql("SELECT column_name, column_type FROM (DESCRIBE FROM " + table + ")");
}

struct Tables : Scratch {
  // Saves the rows of a SELECT with these options of COPY, and returns the path.
  std::string save(std::string_view name, const std::string& select,
                   const std::string& options = "FORMAT parquet") const {
    std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
    parquet::Query(parquet::Database::shared(),
                   "COPY (" + select + ") TO " + table(name) + " (" + options + ")",
                   std::identity())
        .next_chunk();
    return path(name);
  }
  std::string table(std::string_view name) const { return parquet::sql_text(path(name)); }
};

inline Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

// What a run that succeeds prints. Else its errors, which no test expects.
inline std::string output_of(const Words& words, std::string_view input = {}) {
  const Outcome outcome = ufctl(words, input);
  return outcome.status == 0 ? outcome.out : "failed: " + outcome.err;
}

// The errors of a run that fails in good order, and so prints no result.
inline std::string error_of(const Words& words) {
  const Outcome outcome = ufctl(words);
  return (outcome.status == 1 || outcome.status == 2) && outcome.out.empty() ? outcome.err : "";
}

}  // namespace uf::test
