#include "tools/backup/checked_backup.h"

#include <deque>
#include <queue>

#include "tools/backup/part_file.h"
#include "tools/output/progress.h"

namespace uf::backup {

using enum Effect::Kind;

CheckedBackup::CheckedBackup(std::filesystem::path directory)
    : directory_(std::move(directory)), manifest_(Manifest::read(directory_)) {
  uint64_t items = 0;
  uint64_t index_entries = 0;
  output::Progress progress("checking", manifest_.items, "item");
  merge_parts([&](const Effect& effect) {
    if (effect.kind == kPut) progress.advance();
    items += effect.kind == kPut;
    index_entries += effect.kind == kIndexSet;
    if (effect.kind == kLink) links_.add(effect.item.tag, effect.joined);
  });
  if (items != manifest_.items || index_entries != manifest_.index_entries) {
    fail("the backup in {} is damaged: it has {} items and {} index entries, not {} and {}",
         directory_.string(), items, index_entries, manifest_.items, manifest_.index_entries);
  }
}

void CheckedBackup::read(const Visit& visit) {
  merge_parts([&](Effect effect) {
    if (effect.kind == kPut) effect.item.tag = links_.resolve(effect.item.tag);
    if (effect.kind != kLink) visit(effect);
  });
}

// Items come in the order of their births, and all else as it is met.
void CheckedBackup::merge_parts(const Visit& visit) const {
  std::deque<PartReader> parts;
  std::vector<Effect> heads(manifest_.parts.size());
  using Waiting = std::pair<Birth, size_t>;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> waiting;
  const auto advance = [&](size_t part) {
    for (Effect& head = heads[part]; parts[part].next(head); visit(head)) {
      if (head.kind == kPut) return void(waiting.emplace(head.item.birth, part));
      if (head.kind != kLink && head.kind != kIndexSet)
        parts[part].damaged("it holds an effect of the wrong kind");
    }
  };
  for (const Part& part : manifest_.parts) {
    parts.emplace_back(directory_, part);
    advance(parts.size() - 1);
  }
  for (Birth least = 0; !waiting.empty();) {
    const auto [birth, part] = waiting.top();
    waiting.pop();
    if (birth < least) parts[part].damaged("an item is repeated or out of order");
    least = birth + 1;
    visit(heads[part]);
    advance(part);
  }
}

}  // namespace uf::backup
