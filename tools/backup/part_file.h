#pragma once

#include <fstream>
#include <memory>

#include "libuf/wire/effects.h"
#include "tools/backup/manifest.h"
#include "tools/files/new_file.h"

// A part is a row of blocks, each the byte 'B', a length (8 bytes, big-endian) and a Zstandard
// frame of that length with a list of effects. It has a node's links, then its items by birth, then
// its index records.
namespace uf::backup {

class PartWriter {
 public:
  PartWriter(const std::filesystem::path& directory, uint64_t node);

  void append(std::string_view effects);
  Part finish();  // Syncs it.
  void keep() { file_.keep(); }

 private:
  files::NewFile file_;
  Part part_;
};

class PartReader {
 public:
  PartReader(const std::filesystem::path& directory, const Part& part);

  // False at the end, once the checksum has matched. The effect's views last until the next call.
  // Throws if the file is damaged.
  bool next(Effect& effect);
  [[noreturn]] void damaged(std::string_view how) const;

 private:
  void read_block();
  std::string read_bytes(uint64_t count);

  std::filesystem::path path_;
  std::ifstream file_;
  Part expected_;
  Part seen_;
  std::string block_;
  EffectReader effects_{{}};
};

}  // namespace uf::backup
