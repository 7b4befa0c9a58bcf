#include "tools/backup/named_pairs.h"

#include <uf/limits.h>

#include "tools/files/sorter.h"
#include "tools/output/progress.h"

namespace uf::backup {
namespace {

// A record is the older birth, a serial number that keeps a pair's edges in order, the younger key,
// and as its payload that key's tag, and then a list of one edge, or nothing for a forbidden pair.
void list_pairs(const Effect& put, files::Sorter& by_older, uint64_t& count) {
  std::string payload;
  put_number(payload, put.item.tag);
  for (const Birth partner : decode_births(put.item.forbidden)) {
    if (partner < put.item.birth) by_older.add({partner, count++, put.item.key, payload});
  }
  const size_t tag_bytes = payload.size();
  for (EdgeListReader reader(put.edges); const ListedEdge* edge = reader.next();) {
    if (edge->label.size() > kMaxLabelBytes) fail("the backup is damaged: a label is too long");
    payload.resize(tag_bytes);
    EdgeListWriter(payload).add(*edge);
    by_older.add({edge->older, count++, put.item.key, payload});
  }
}

}  // namespace

void visit_pairs(CheckedBackup& backup, const PairVisitor& visit) {
  files::ScratchSpace space({.memory_bytes = size_t{32} << 20});
  files::Sorter by_older(space);
  uint64_t count = 0;
  backup.read([&](const Effect& effect) { list_pairs(effect, by_older, count); });
  by_older.sort();
  output::Progress progress("joining", count, "edge");
  backup.read([&](const Effect& effect) {
    const ItemRecord& older = effect.item;
    for (; !by_older.empty() && by_older.front().first <= older.birth; by_older.pop()) {
      progress.advance();
      const files::SortRecord& pair = by_older.front();
      if (effect.kind != Effect::Kind::kPut || pair.first != older.birth) continue;
      ByteReader payload(pair.payload, "the scratch file");
      const bool are_together = payload.number() == older.tag;
      EdgeListReader edges(payload.rest());
      if (const ListedEdge* edge = edges.next()) {
        if (are_together) visit.edge(older.key, pair.text, *edge);
      } else if (!are_together) {
        visit.forbidden(older.key, pair.text);
      }
    }
  });
}

}  // namespace uf::backup
