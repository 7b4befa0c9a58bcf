#pragma once

#include "libuf/wire/edges.h"
#include "tools/backup/checked_backup.h"

namespace uf::backup {

struct PairVisitor {
  std::function<void(std::string_view older, std::string_view younger, const ListedEdge&)> edge;
  std::function<void(std::string_view older, std::string_view younger)> forbidden;
};

// Gives a backup's edges and forbidden pairs with both their keys, in fixed memory. The backup has
// only the birth of the older key, so they are sorted by that and then met by the items. Those that
// name an erased key are left out. Throws if the scratch file fails.
void visit_pairs(CheckedBackup& backup, const PairVisitor& visit);

}  // namespace uf::backup
