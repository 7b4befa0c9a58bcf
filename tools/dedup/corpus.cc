#include "tools/dedup/corpus.h"

#include <uf/limits.h>

#include <algorithm>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/row_sample.h"
#include "tools/input/text/input_files.h"

namespace uf::dedup {
namespace {

namespace fs = std::filesystem;
using input::Comments;
using input::has_extension;

bool is_folder(const std::string& path) {
  std::error_code missing;
  return fs::is_directory(path, missing);
}

bool is_named_as_records(const std::string& path) {
  return has_extension(path, {".json", ".jsonl", ".ndjson", ".csv", ".tsv", ".parquet"});
}

bool lacks_extension(fs::path path) {
  if (path.extension() == ".gz" || path.extension() == ".zst") path = path.stem();
  return !path.has_extension();
}

// Whether its parts, at any depth, are Parquet. The first one that may be a part decides.
bool holds_parquet(const fs::path& folder) {
  for (const fs::path& path : fs::recursive_directory_iterator(folder)) {
    if (has_extension(path.string(), {".parquet"})) return true;
    if (!lacks_extension(path) || !fs::is_regular_file(path) || fs::is_empty(path) ||
        input::is_bookkeeping(path)) {
      continue;
    }
    try {
      return input::TextSource(path, {}).is_parquet();
    } catch (const Error&) {
      return false;  // It is reported when its turn comes.
    }
  }
  return false;
}

bool starts_with_object(std::string_view text) {
  return text.starts_with('{') &&
         input::first_content(text.substr(1), Comments::kNone).starts_with('"');
}

// Whether a file that was named as an input holds records, although its name does not say so.
bool looks_like_records(std::string_view sample, const Fields& fields) {
  std::string_view start = input::first_content(sample, Comments::kNone);
  if (start.starts_with('[')) start = input::first_content(start.substr(1), Comments::kNone);
  if (starts_with_object(start) || input::first_line(start) == "]") return true;
  // A spreadsheet saves tables as .txt too.
  return std::ranges::any_of(std::string_view("\t,;|"), [&](char delimiter) {
    const input::RowSample rows(sample, {.delimiter = delimiter}, Comments::kNone);
    const auto is_header = [&](const input::Row& row) {
      return row.cells.size() > 1 && std::ranges::any_of(row.cells, [&](std::string_view cell) {
               return equal_ignoring_case(cell, fields.text.front());
             });
    };
    const auto header = std::ranges::find_if(rows.rows, is_header);
    if (header == rows.rows.end()) return false;
    // Below a title it may be a line of prose, unless the rows that follow fit it.
    const auto fits = [&](const input::Row& row) {
      return row.cells.size() == header->cells.size();
    };
    const auto below = std::span(rows.rows).subspan(header - rows.rows.begin() + 1);
    return header == rows.rows.begin() ||
           (!below.empty() && 2 * (1 + std::ranges::count_if(below, fits)) > std::ssize(rows.rows));
  });
}

// The same for a file in a folder, where a JSON object may well be one document among others.
bool has_json_lines(std::string_view sample, const std::string& path, const Fields& fields) {
  const input::RowSample lines(sample, input::Dialect::lines(), Comments::kNone);
  const auto is_object = [](const input::Row& line) {
    return starts_with_object(line.cells[0]) && line.cells[0].ends_with('}');
  };
  if (lines.rows.empty() || !starts_with_object(lines.rows[0].cells[0])) return false;
  // The sample may end inside a very long first line.
  if (!is_object(lines.rows[0]) && sample.find_first_of("\r\n") != std::string_view::npos)
    return false;
  if (lacks_extension(path)) return true;
  const std::string name = '"' + split_at(fields.text.front(), '.').front() + '"';
  return lines.rows.size() > 1 && is_object(lines.rows[1]) &&
         lines.rows[0].raw.find(name) != std::string_view::npos;
}

}  // namespace

std::optional<uint64_t> CorpusReader::total_bytes(std::span<const std::string> inputs) {
  std::vector<std::string> files(inputs.begin(), inputs.end());
  const bool has_folder = std::erase_if(files, is_folder) > 0;
  const auto total = input::stored_size(files);
  return has_folder ? std::nullopt : total;
}

void CorpusReader::read(std::span<const std::string> inputs) {
  total_bytes(inputs);
  const bool several_folders = std::ranges::count_if(inputs, is_folder) > 1;
  for (const std::string& path : inputs) {
    if (is_folder(path)) {
      read_folder(path, {}, several_folders ? path : "");
    } else {
      input::TextSource source(path, options_.input);
      read(source, path);
    }
  }
  census_.check();
}

void CorpusReader::read(input::TextSource& source, const std::string& path) {
  const input::InputOptions& input = options_.input;
  input::check_parquet_format(source, options_.format);
  const bool is_text =
      options_.format == "text" ||
      (options_.format == "auto" && !source.is_parquet() && !is_named_as_records(path) &&
       fs::is_regular_file(path) && !input.delimiter && !input.header && !input.no_header &&
       !looks_like_records(source.sample(), options_.fields));
  if (!is_text) return read_records(source, path);
  announce(source, "one document; if it holds many, pass --format, such as --format lines");
  read_text(source, path, path);
}

void CorpusReader::read_folder(const fs::path& folder, const fs::path& folders,
                               const fs::path& name) {
  std::vector<fs::path> children;
  for (const fs::path& child : fs::directory_iterator(folder)) {
    input::warn_of_table_log(child, options_.input.notes);
    if (!child.filename().string().starts_with('.')) children.push_back(child);
  }
  // Beside Parquet these are no documents, and a data set's README.md is none either.
  const auto is_no_part = [](const fs::path& path) {
    return input::is_bookkeeping(path) || path.filename() == "README.md";
  };
  if (std::ranges::any_of(children, is_no_part) && holds_parquet(folder)) {
    std::erase_if(children, is_no_part);
  }
  std::ranges::sort(children);
  std::optional<bool> has_records;
  for (const fs::path& path : children) {
    if (fs::is_directory(fs::symlink_status(path))) {
      read_folder(path, folders / path.filename(), name / path.filename());
    } else if (!fs::is_regular_file(path)) {
      if (options_.input.notes) {
        options_.input.notes(printable(path.string()) + ": skipped, as it is no ordinary file");
      }
    } else {
      // Beside records, an empty file is an empty part or marks a finished job. It is no document.
      if (lacks_extension(path) && fs::is_empty(path)) {
        if (!has_records) has_records = any_holds_records(children);
        if (*has_records) continue;
      }
      read_file(path, folders, name / path.filename());
    }
  }
}

bool CorpusReader::any_holds_records(std::span<const fs::path> paths) const {
  return std::ranges::any_of(paths, [&](const fs::path& path) {
    if (!fs::is_regular_file(path)) return false;
    try {
      input::TextSource source(path, {.encoding = options_.input.encoding});
      return holds_records(source, path);
    } catch (const Error&) {
      return false;  // It is reported when its turn comes.
    }
  });
}

bool CorpusReader::holds_records(input::TextSource& source, const std::string& path) const {
  if (options_.format != "auto") return options_.format != "text";
  return source.is_parquet() || is_named_as_records(path) ||
         has_json_lines(source.sample(), path, options_.fields);
}

void CorpusReader::read_file(const std::string& path, const std::string& folders,
                             const std::string& name) {
  input::InputOptions options = options_.input;
  options.folders = folders;
  std::optional<input::TextSource> source;
  bool is_records =
      options_.format == "auto" ? is_named_as_records(path) : options_.format != "text";
  try {
    is_records = holds_records(source.emplace(path, options), path);
    input::check_parquet_format(*source, options_.format);
  } catch (const Error& error) {
    if (is_records) throw;
    return rejects_.add(input::BadRow(printable(path), 1, error.message(), path));
  }
  is_records ? read_records(*source, name) : read_text(*source, path, name);
}

void CorpusReader::read_text(input::TextSource& source, const std::string& path,
                             const std::string& name) {
  Document document{.id = name, .record = path, .file = source.name()};
  try {
    document.text = source.read_all(kMaxValueBytes);
  } catch (const Error& error) {
    return rejects_.add(input::BadRow(source.name(), 1, error.message(), path));
  }
  bytes_read_ += source.stored_bytes_read();
  pass_on(std::move(document));
  sink_.file_ended(source, {input::Form::Kind::kWholeFile, "a text file"});
}

void CorpusReader::read_records(input::TextSource& source, const std::string& name) {
  while (!source.is_parquet() && input::first_content(source.text(), Comments::kNone).empty() &&
         source.text().size() < kMaxValueBytes) {
    if (!source.fill()) return;  // A blank file has no header to miss.
  }
  DocumentReader reader(source, options_.format, options_.fields, census_, name);
  const uint64_t bytes_before = bytes_read_;
  bool has_documents = false;
  while (true) {
    Document document;
    try {
      if (!reader.next(document)) break;
    } catch (const input::BadRow& row) {
      rejects_.add(row);
      continue;
    }
    if (!std::exchange(has_documents, true)) {
      announce(source, reader.form().description +
                           (reader.has_ids() ? "" : "; documents are named by file and number"));
    }
    bytes_read_ = bytes_before + source.stored_bytes_read();
    pass_on(std::move(document));
  }
  if (has_documents || !reader.form().header.empty()) sink_.file_ended(source, reader.form());
}

void CorpusReader::pass_on(Document&& document) {
  std::string fault;
  if (document.id.empty()) {
    fault = "the id is empty";
  } else if (options_.id_prefix.size() + document.id.size() > kMaxKeyBytes) {
    fault = fmt::format("the id is longer than the limit of {} bytes", kMaxKeyBytes);
  } else if (document.text.size() > kMaxValueBytes) {
    fault = fmt::format("the text is longer than the limit of {} bytes", kMaxValueBytes);
  } else {
    document.id.insert(0, options_.id_prefix);
    return sink_.document(std::move(document), bytes_read_);
  }
  rejects_.add(input::BadRow(document.file, document.line, fault, document.record));
}

// A thousand shards of one kind make one line.
void CorpusReader::announce(input::TextSource& source, const std::string& description) {
  if (std::exchange(announced_, description) != description) source.note("form", description);
}

}  // namespace uf::dedup
