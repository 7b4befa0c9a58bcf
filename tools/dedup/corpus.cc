#include "tools/dedup/corpus.h"

#include <uf/limits.h>

#include <algorithm>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::dedup {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSpace = " \t\r\n";

bool is_folder(const std::string& path) {
  std::error_code missing;
  return fs::is_directory(path, missing);
}

std::string_view skip_space(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(kSpace)));
}

std::string_view first_line(std::string_view text) {
  text = skip_space(text);
  text = text.substr(0, text.find_first_of("\r\n"));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

// Empty if the name does not tell.
std::string_view format_by_name(fs::path path) {
  if (path.extension() == ".gz" || path.extension() == ".zst") path = path.stem();
  const auto is = [&](std::string_view end) {
    return equal_ignoring_case(path.extension().string(), end);
  };
  if (is(".json") || is(".jsonl") || is(".ndjson")) return "json";
  return is(".csv") || is(".tsv") ? "csv" : "";
}

std::string_view format_by_content(std::string_view sample, const std::string& path,
                                   const Fields& fields) {
  std::string_view start = skip_space(sample);
  if (start.starts_with('[')) start = skip_space(start.substr(1));
  if (start.starts_with('{') && skip_space(start.substr(1)).starts_with('"')) return "json";
  if (start == "]" || start.starts_with("]\n")) return "json";
  if (!fs::is_regular_file(path)) return "csv";
  // A spreadsheet saves tables as .txt too.
  for (const char delimiter : {'\t', ',', ';', '|'}) {
    const std::vector<std::string> cells = split_at(first_line(sample), delimiter);
    const std::string& name = fields.text.front();
    const auto names_text = [&](const std::string& cell) {
      return equal_ignoring_case(cell, name) || equal_ignoring_case(cell, '"' + name + '"');
    };
    if (cells.size() > 1 && std::ranges::any_of(cells, names_text)) return "csv";
  }
  return "text";
}

std::unique_ptr<DocumentReader> open_records(input::TextSource& source, std::string_view format,
                                             const Fields& fields) {
  if (format == "csv" || format == "tsv") return read_table(source, fields);
  const std::string_view line = first_line(source.sample());
  const bool spans_lines = line.starts_with('[') || line == "{" || line.ends_with(',');
  return format == "json" && spans_lines ? read_json_objects(source, fields)
                                         : read_json_lines(source, fields);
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
      read_folder(path, several_folders ? path : "");
    } else {
      input::TextSource source(path, options_.input);
      read(source, path);
    }
  }
}

void CorpusReader::read(input::TextSource& source, const std::string& path) {
  std::string format = options_.format.value_or(std::string(format_by_name(path)));
  if (format.empty()) format = format_by_content(source.sample(), path, options_.fields);
  if (format == "text") announce(source, "one document; if it holds many, pass --format");
  read_as(source, path, path, format);
}

void CorpusReader::read_folder(const fs::path& folder, const fs::path& name) {
  std::vector<std::string> children;
  for (const fs::path& child : fs::directory_iterator(folder)) {
    if (!child.filename().string().starts_with('.')) children.push_back(child.filename());
  }
  std::ranges::sort(children);
  for (const std::string& child : children) {
    const fs::path path = folder / child;
    if (fs::is_directory(fs::symlink_status(path))) {
      read_folder(path, name / child);
    } else if (fs::is_regular_file(path)) {
      const std::string format = options_.format.value_or(std::string(format_by_name(path)));
      read_file(path, name / child, format.empty() ? std::string_view("text") : format);
    } else if (options_.input.notes) {
      options_.input.notes(printable(path.string()) + ": skipped, as it is no ordinary file");
    }
  }
}

void CorpusReader::read_file(const std::string& path, const std::string& name,
                             std::string_view format) {
  std::optional<input::TextSource> source;
  try {
    source.emplace(path, options_.input);
  } catch (const Error& error) {
    if (format != "text") throw;
    return rejects_.add(input::BadRow(printable(path), 1, error.message(), path));
  }
  read_as(*source, path, name, format);
}

void CorpusReader::read_as(input::TextSource& source, const std::string& path,
                           const std::string& name, std::string_view format) {
  if (format != "text") {
    while (skip_space(source.text()).empty() && source.text().size() < kMaxValueBytes) {
      if (!source.fill()) return;  // A blank file has no header to miss.
    }
    return read_records(source, *open_records(source, format, options_.fields), name);
  }
  Document document{.id = name, .record = path, .file = source.name()};
  try {
    document.text = source.read_all(kMaxValueBytes);
  } catch (const Error& error) {
    return rejects_.add(input::BadRow(source.name(), 1, error.message(), path));
  }
  bytes_read_ += source.bytes().stored_bytes_read();
  pass_on(std::move(document));
  sink_.file_ended(source, {Container::Kind::kText, "a text file"});
}

void CorpusReader::read_records(input::TextSource& source, DocumentReader& reader,
                                const std::string& name) {
  const Container container = reader.container();
  const uint64_t bytes_before = bytes_read_;
  bool has_documents = false;
  for (uint64_t number = 1;; ++number) {
    Document document{.file = source.name()};
    try {
      if (!reader.next(document)) break;
    } catch (const input::BadRow& row) {
      rejects_.add(row);
      continue;
    }
    if (!std::exchange(has_documents, true)) {
      announce(source, container.description +
                           (reader.has_ids() ? ""
                                             : "; without an \"id\" or --id-field, documents are "
                                               "named by file and number"));
    }
    if (!reader.has_ids()) document.id = fmt::format("{}:{}", name, number);
    bytes_read_ = bytes_before + source.bytes().stored_bytes_read();
    pass_on(std::move(document));
  }
  if (has_documents || !container.columns.empty()) sink_.file_ended(source, container);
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
