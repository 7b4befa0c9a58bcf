#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "libuf/sets/key_dictionary.h"
#include "tools/output/set_writer.h"

namespace uf::output {

// Puts a partition in the one form that does not depend on how it came about: rows sorted by key,
// and each set named by its smallest key. Keys compare as numbers of any length if all are
// integers, and otherwise as bytes.
class SortedSets {
 public:
  // `set` is any label that the keys of one set share. A key that is added again is written once.
  void add(std::string_view key, std::string_view set);
  void write(SetWriter& writer);

 private:
  struct Entry {
    uint64_t rank;  // Orders most keys without a look at their bytes.
    uint64_t offset : 48;
    uint64_t length : 16;
    ItemId set;
  };

  std::string_view key(const Entry& entry) const {
    return {keys_.data() + entry.offset, entry.length};
  }
  void label_pending();
  void sort();

  std::string keys_;
  std::vector<Entry> entries_;
  bool all_integers_ = true;
  KeyDictionary sets_;
  std::vector<std::string> pending_sets_;  // Of the last entries, to be looked up together.
  size_t pending_ = 0;
};

}  // namespace uf::output
