#pragma once

#include <optional>
#include <string>
#include <vector>

#include "libuf/base/ids.h"
#include "libuf/wire/frame.h"

// What a router asks of a storage node. A connection has one request under way at a time.
namespace uf {

// Who asks, and whom it believes it is asking.
struct Claim {
  uint64_t cluster = 0;
  NodeId node{};
  Epoch epoch = 0;
  uint64_t router = 0;      // Random, to tell apart two routers that drew the same epoch.
  uint64_t connection = 0;  // Rises with each connection, so that a delayed request is refused.
};

struct WantedValue {
  Birth birth = 0;
  Tag prefix = 0;  // Where it probably is. A wrong guess only costs time.
};

// A node's share of one journal entry, or else a read as of the shares before it.
struct Step {
  Position position = 0;  // 0 for a read.
  uint64_t capacity = 0;  // How many items the node may hold after this share.
  std::string effects;

  std::vector<WantedValue> items;  // A read wants these items' values, and then these index keys'.
  std::vector<std::string> index_keys;
  uint64_t pin = 0;     // Unless 0, the read keeps a snapshot under this id, for scans.
  std::string lookups;  // A read may want these instead of values: see lookups.h.
  uint32_t lookup_count = 0;

  size_t answer_count() const { return items.size() + index_keys.size() + lookup_count; }
};

// What a scan covers. A node sends the kinds of record in this order, each sorted as it is stored.
enum ScanContents : uint16_t {
  kScanProgress = 64,  // The round, and which items are clean.
  kScanAnchors = 128,
  kScanDepartures = 1,
  kScanDirectory = 256,
  kScanLinks = 2,
  kScanItems = 4,   // By birth.
  kScanSets = 512,  // By tag.
  kScanIndex = 8,

  kScanWithValues = 16,  // Otherwise the items' values and edges come back empty.
  // Size classes come from the stored values, not from the items' records, and sets come with
  // their checksums. The edges and the index are read too, so that any damage shows.
  kScanCheckValues = 32,
};

// Narrows a scan.
struct ScanRange {
  Birth first_birth = 0;
  uint16_t first_bucket = 0;  // Of the index and the directory.
  uint16_t bucket_count = 0;  // 0 for all.
};

struct NodeRequest {
  enum class Kind : uint8_t {
    kProbe = 1,  // Report the state, the config and the counters. Needs no claim.
    kClaim,      // Take orders from this connection only.
    kApply,      // Run the steps.
    kScan,       // Report a page of the contents as effects.
    kReset,      // Drop everything, and await a refill.
    kRefill,     // Take in one step, a page of a peer's scan. With `through`, it is the last.
    kRetire,     // Drop everything, and belong to no cluster.
  };

  Kind kind = Kind::kProbe;
  std::string secret;
  Claim claim;

  Position after = 0;    // Where the node must stand now.
  Position through = 0;  // Where it stands afterwards.
  std::vector<Step> steps;
  bool sync = false;
  Position links_through = 0;  // Links and departures up to these positions are no longer needed.
  Position departures_through = 0;
  std::vector<uint64_t> pins;  // Every snapshot that is still wanted.
  std::string config;          // Unless empty, kept for a router's rebuild. So are the counters.
  std::string counters;
  uint64_t scrub = 0;  // Unless 0, the id of a demand to rid its files of all that is erased.

  uint64_t pin = 0;  // The snapshot to scan, or 0 for the present contents.
  uint16_t contents = 0;
  ScanRange range;
  std::string cursor;  // Empty at the start.
  uint32_t page_bytes = 0;
};

struct NodeState {
  uint64_t cluster = 0;  // 0 for a blank node.
  NodeId node{};
  Epoch epoch = 0;
  uint64_t instance = 0;  // Random for each process, to notice one node under two addresses.
  Position applied = 0;
  Position durable = 0;
  uint64_t items = 0;
  uint64_t capacity = 0;
  bool refilling = false;  // The contents are incomplete.
  std::string damage;      // The first that its disk has shown since it was opened, if any.
  uint64_t scrubbed = 0;   // The latest NodeRequest::scrub that this process has met.
};

using Values = std::vector<std::optional<std::string>>;

struct Answer {
  std::string error;  // As Error::what() has it. Empty on success.
  Values values;
  std::optional<Values> undamaged;  // If the error is damage on the disk: what it could read.
};

struct NodeResponse {
  enum class Refusal : uint8_t {
    kNone,
    kFailed,
    kStaleEpoch,
    kWrongNode,
    kOverCapacity,
    kNoAuth,
    kDamaged,  // It needs a damaged part of the disk, so asking again is of no use.
  };

  Refusal refusal = Refusal::kNone;
  std::string reason;
  NodeState state;
  std::string config;  // For a probe, as are the counters.
  std::string counters;
  std::vector<Answer> answers;  // One for each read.
  std::string effects;          // A scan's page.
  std::string cursor;           // Empty once the scan is complete.
};

// To and from whole frames. Decoding throws if the message is damaged.
std::string encode(const NodeRequest& request);
std::string encode(const NodeResponse& response, uint8_t version = kNodeWireVersion);
NodeRequest decode_node_request(std::string_view frame);
NodeResponse decode_node_response(std::string_view frame);

}  // namespace uf
