#pragma once

#include <uf/client.h>

#include <functional>

#include "tools/backup/manifest.h"

namespace uf::backup {

using OnProgress = std::function<void(uint64_t items_done)>;

// Copies the store as of one journal position into a new or empty directory, while it serves.
// After a failure the directory is empty again.
Manifest write_backup(Client& store, const std::filesystem::path& directory,
                      const OnProgress& on_progress);

Options options_of(Client& store);

}  // namespace uf::backup
