#pragma once

#include <uf/client.h>

#include <cstdint>
#include <functional>
#include <istream>
#include <optional>
#include <span>
#include <string>
#include <string_view>

// Stage 3 of datatrove's MinHash pipeline. Its files are little-endian 32-bit numbers:
//
//   in   *.dups           file, document, file, document: a match
//   out  NNNNNN.remove    document: each one of file NNNNNN that is to be dropped
//        NNNNNN.clusters  document, its cluster's id
//        NNNNNN.sizes     document, its cluster's size
namespace uf::dedup {

// A file's number in the high half and the document's number within it in the low half.
using Place = uint64_t;
// Stands for every document of the index that datatrove matched against.
inline constexpr Place kIndexMarker = UINT64_MAX;

struct Match {
  Place left = 0;
  Place right = 0;

  bool operator==(const Match&) const = default;
};

// Passes on a .dups file's matches, some at a time. Throws if the last one is cut short.
void read_dups(std::istream& stream, std::string_view name,
               const std::function<void(std::span<const Match>)>& take);

struct DatatroveJob {
  std::string dups_directory;
  std::string output_directory;
  bool ignore_index_matches = false;
  std::optional<uint64_t> buckets;  // Without it, nothing shows that the last ones are missing.
};

struct DatatroveSummary {
  uint64_t dups_files = 0;
  uint64_t matches = 0;
  uint64_t documents = 0;
  uint64_t clusters = 0;
  uint64_t removed = 0;
};

// Joins the matches in the store, under keys such as "datatrove/3/17", and writes the results for
// all such keys, earlier runs' included. A cluster keeps its smallest place, unless it has the
// index marker.
DatatroveSummary cluster_dups(Client& client, const DatatroveJob& job);

}  // namespace uf::dedup
