#include "tools/backup/backup.h"

#include <deque>

#include "libuf/client/snapshot.h"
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
  if (options.contains("keep-edges")) options.try_emplace("max-per-set");
  return options;
}

Manifest write_backup(Client& store, const std::filesystem::path& directory,
                      const OnProgress& on_progress) {
  Manifest manifest{.options = options_of(store)};
  prepare_directory(directory);
  const Reply snapshot = open_snapshot(store, manifest.options);
  manifest.position = snapshot.as_array().at(1).as_integer();
  std::deque<PartWriter> parts;
  std::optional<unsigned> last_node;
  read_snapshot(store, snapshot, SnapshotPart::kAll, [&](unsigned node, std::string_view effects) {
    if (std::exchange(last_node, node) != node) parts.emplace_back(directory, node);
    count_contents(effects, manifest);
    parts.back().append(effects);
    on_progress(manifest.items);
  });
  for (PartWriter& part : parts) manifest.parts.push_back(part.finish());
  manifest.write(directory);
  for (PartWriter& part : parts) part.keep();
  return manifest;
}

}  // namespace uf::backup
