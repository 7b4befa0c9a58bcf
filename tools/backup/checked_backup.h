#pragma once

#include <functional>

#include "libuf/wire/effects.h"
#include "libuf/wire/tag_links.h"
#include "tools/backup/manifest.h"

namespace uf::backup {

// A backup that has been read from end to end and found whole.
class CheckedBackup {
 public:
  using Visit = std::function<void(const Effect&)>;

  explicit CheckedBackup(std::filesystem::path directory);  // Throws if it is damaged.

  const Manifest& manifest() const { return manifest_; }

  // Reads its items and index entries again. Items come oldest first, and the members of a set
  // come with one tag.
  void read(const Visit& visit);

 private:
  void merge_parts(const Visit& visit) const;

  std::filesystem::path directory_;
  Manifest manifest_;
  TagLinks links_;
};

}  // namespace uf::backup
