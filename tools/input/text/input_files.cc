#include "tools/input/text/input_files.h"

#include <algorithm>
#include <memory>
#include <set>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::input {
namespace {

namespace fs = std::filesystem;

// `said` has the notes of all the folder's parts, without the names that they start with.
Notes without_repeats(const Notes& notes, const fs::path& part,
                      const std::shared_ptr<std::set<std::string>>& said) {
  if (!notes) return nullptr;
  return [notes, said, name = printable(part.string()) + ": "](const std::string& note) {
    if (!note.starts_with(name) || said->insert(note.substr(name.size())).second) notes(note);
  };
}

// Adds the parts in root/folders, as paths from the root.
void add_parts(const fs::path& root, const fs::path& folders, const Notes& notes,
               std::vector<fs::path>& parts) {
  std::error_code error;
  std::vector<fs::path> children(fs::directory_iterator(root / folders, error), {});
  if (error) fail("cannot read {}: {}", printable((root / folders).string()), error.message());
  std::ranges::sort(children);
  for (const fs::path& child : children) {
    const fs::path name = child.filename();
    warn_of_table_log(child, notes);
    if (name.string().starts_with('.') || is_bookkeeping(child) || name.extension() == ".md") {
      continue;
    }
    if (fs::is_directory(child, error)) {
      add_parts(root, folders / name, notes, parts);
    } else {
      parts.push_back(folders / name);
    }
  }
}

}  // namespace

std::vector<InputFile> list_files(std::span<const std::string> paths, const InputOptions& options) {
  std::vector<InputFile> files;
  for (const std::string& path : paths) {
    if (std::error_code missing; path == "-" || !fs::is_directory(path, missing)) {
      files.push_back({path, options});
      continue;
    }
    std::vector<fs::path> parts;
    add_parts(path, {}, options.notes, parts);
    if (parts.empty()) fail("the folder {} has no file to read", printable(path));
    const auto said = std::make_shared<std::set<std::string>>();
    for (const fs::path& part : parts) {
      InputFile& file = files.emplace_back(InputFile{path / part, options});
      file.options.folders = part.parent_path();
      file.options.notes = without_repeats(options.notes, file.path, said);
    }
  }
  return files;
}

std::vector<std::string> paths_of(std::span<const InputFile> files) {
  std::vector<std::string> paths;
  for (const InputFile& file : files) paths.push_back(file.path);
  return paths;
}

bool is_bookkeeping(const fs::path& path) {
  const std::string name = path.filename();
  const bool is_partition = name.find('=') != std::string::npos;
  return (name.starts_with('_') && !is_partition) || name.ends_with(".crc");
}

void warn_of_table_log(const fs::path& path, const Notes& notes) {
  if (!notes || (path.filename() != "_delta_log" && path.filename() != ".hoodie")) return;
  notes(fmt::format(
      "{}: warning: this log is not read, so rows that the table has deleted or replaced may be "
      "read too; to avoid that, save the table as plain Parquet",
      printable(path.string())));
}

}  // namespace uf::input
