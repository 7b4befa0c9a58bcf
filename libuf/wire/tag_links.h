#pragma once

#include <unordered_map>

#include "libuf/base/check.h"
#include "libuf/base/ids.h"

namespace uf {

// The links of a scan. An item's stored tag may lag behind its set's; the links lead from one to
// the other.
class TagLinks {
 public:
  // In a rebuild, links may overlap: both A to B and A to C.
  void add(Tag tag, Tag joined) {
    tag = resolve(tag);
    joined = resolve(joined);
    if (tag != joined) links_[tag] = joined;
  }

  Tag resolve(Tag tag) {
    if (links_.empty()) return tag;
    Tag last = tag;
    for (auto link = links_.find(last); link != links_.end(); link = links_.find(last))
      last = link->second;
    while (tag != last) tag = std::exchange(links_[tag], last);
    return last;
  }

 private:
  std::unordered_map<Tag, Tag> links_;
};

}  // namespace uf
