#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "tools/dedup/document_reader.h"
#include "tools/input/records/bad_row.h"

namespace uf::dedup {

struct CorpusOptions {
  std::string format = "auto";  // Or that of records, or "text" for one document a file.
  Fields fields;
  std::string id_prefix;
  input::InputOptions input;
};

// Reads the documents of files and folders, in order. Their ids and texts fit the store's limits.
class CorpusReader {
 public:
  struct Sink {
    std::function<void(Document&&, uint64_t bytes_read)> document;
    // Called after a file's documents, unless the file has none and is no table with a header.
    std::function<void(const input::TextSource&, const input::Form&)> file_ended;
  };

  CorpusReader(const CorpusOptions& options, input::Rejects& rejects, Sink sink)
      : options_(options), rejects_(rejects), sink_(std::move(sink)) {}

  // Checks first that every input is there.
  void read(std::span<const std::string> inputs);
  // Reads one open file, which was named as an input.
  void read(input::TextSource& source, const std::string& path);

  // What bytes_read counts up to. Unknown if an input is a folder or a pipe.
  static std::optional<uint64_t> total_bytes(std::span<const std::string> inputs);

 private:
  // `folders` lead from the one that was named as an input to this one. Ids start with `name`.
  void read_folder(const std::filesystem::path& folder, const std::filesystem::path& folders,
                   const std::filesystem::path& name);
  bool any_holds_records(std::span<const std::filesystem::path> paths) const;
  bool holds_records(input::TextSource& source, const std::string& path) const;  // In a folder.
  void read_file(const std::string& path, const std::string& folders, const std::string& name);
  void read_text(input::TextSource& source, const std::string& path, const std::string& name);
  void read_records(input::TextSource& source, const std::string& name);
  void pass_on(Document&& document);
  void announce(input::TextSource& source, const std::string& description);

  const CorpusOptions& options_;
  input::Rejects& rejects_;
  Sink sink_;
  input::FieldCensus census_;
  std::string announced_;
  uint64_t bytes_read_ = 0;
};

}  // namespace uf::dedup
