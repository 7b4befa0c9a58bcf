#include "tools/backup/backup.h"

#include <deque>

#include "tools/backup/part_file.h"

namespace uf::backup {
namespace {

void prepare_directory(const std::filesystem::path& directory) try {
  std::filesystem::create_directories(directory);
  if (!std::filesystem::is_empty(directory)) {
    fail("{} is not empty; a backup takes a directory of its own", directory.string());
  }
} catch (const std::filesystem::filesystem_error& error) {
  fail("cannot use {}: {}", directory.string(), error.code().message());
}

void count_contents(std::string_view effects, Manifest& manifest) {
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    manifest.items += effect.kind == Effect::Kind::kPut;
    manifest.index_entries += effect.kind == Effect::Kind::kIndexSet;
    manifest.has_pairs |= !effect.edges.empty() || !effect.item.forbidden.empty();
  }
}

// A router from before there were edges does not know the word FORMAT.
Reply open_snapshot(Client& store, const Options& options) {
  if (!options.contains("keep-edges")) return store.call({"UF.SNAPSHOT", "OPEN"});
  return store.call({"UF.SNAPSHOT", "OPEN", "FORMAT", "2"});
}

}  // namespace

Options options_of(Client& store) {
  const std::vector<Reply> pairs = store.call({"UF.CONFIG", "GET"}).elements;
  Options options;
  for (size_t i = 0; i + 1 < pairs.size(); i += 2) {
    std::vector<std::string>& values = options[pairs[i].as_string()];
    for (const Reply& value : pairs[i + 1].as_array()) values.push_back(value.as_string());
  }
  return options;
}

Manifest write_backup(Client& store, const std::filesystem::path& directory,
                      const OnProgress& on_progress) {
  Manifest manifest{.options = options_of(store)};
  prepare_directory(directory);
  // If this fails halfway, the router drops the snapshot once it has lain unused for a while.
  const std::vector<Reply> snapshot = open_snapshot(store, manifest.options).as_array();
  const std::string id = std::to_string(snapshot.at(0).as_integer());
  manifest.position = snapshot.at(1).as_integer();
  std::deque<PartWriter> parts;
  for (const Reply& node : snapshot.at(2).as_array()) {
    PartWriter& part = parts.emplace_back(directory, node.as_integer());
    std::string cursor;
    do {
      const Reply page =
          store.call({"UF.SNAPSHOT", "READ", id, std::to_string(node.number), cursor});
      cursor = page.as_array().at(0).as_string();
      const std::string& effects = page.elements.at(1).as_string();
      count_contents(effects, manifest);
      part.append(effects);
      on_progress(manifest.items);
    } while (!cursor.empty());
  }
  store.call({"UF.SNAPSHOT", "CLOSE", id});
  for (PartWriter& part : parts) manifest.parts.push_back(part.finish());
  manifest.write(directory);
  for (PartWriter& part : parts) part.keep();
  return manifest;
}

}  // namespace uf::backup
