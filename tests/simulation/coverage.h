#pragma once

#include <array>
#include <bitset>
#include <string_view>

namespace uf::simulation {

// The rare paths that a batch of seeds has to reach, lest it pass for want of trying.
enum class Path {
  kRebalance,
  kCycleSwap,
  kSpreadSet,
  kFillerMove,
  kValueMoved,
  kTwoChunks,
  kMoverRest,
  kJournalTrim,
  kCapacityRefusal,
  kCongestion,
  kJournalFull,
  kValueUnavailable,
  kUnknownOutcome,
  kWritesLost,
  kCrashInRecovery,
  kCrashInRequest,
  kUnsyncedLost,
  kDiskFull,
  kFailedSync,
  kCutFrame,
  kLateRequest,
  kNodeAdded,
  kNodeLeft,
  kReplicaReplaced,
  kBlankRefill,
  kStaleRefill,
  kDamagedRefill,
  kFailover,
  kAskedDeposedLeader,
  kOldRouterRefused,
  kSettledRebuild,
  kUnsettledRebuild,
  kWriteBack,
  kAnchor,
  kLookup,
  kSetEvicted,
  kOldTagAbsent,
  kShedding,
  kWaitForMemory,
  kLoadFailed,
  kTooManyDirty,
  kEdgesMoved,
  kOlderSetsMended,
  kDeferredWrite,
  kSoleCharge,
  kRuleRefusal,
  kPurge,
  kCount,
};

inline constexpr size_t kPathCount = static_cast<size_t>(Path::kCount);

inline constexpr auto kPathNames = std::to_array<std::string_view>({
    "a rebalance",
    "a swap round a cycle of full nodes",
    "a spread set",
    "a move that only makes room",
    "a move that carries a value",
    "two chunks of moves under way",
    "a rest of the mover",
    "a trim of the journal",
    "a union refused for capacity",
    "a write that waits for the journal",
    "a write refused by a full journal",
    "a value on a node that is down",
    "a write of unknown outcome",
    "unacknowledged writes lost with a router",
    "a router's crash during recovery",
    "a node's crash inside a request",
    "unsynced writes lost",
    "a write to a full disk",
    "a failed sync",
    "a frame cut short",
    "a request that outlived its connection",
    "a node added",
    "a drained node leaving",
    "a replica replaced",
    "the refill of a blank replica",
    "the refill of an outdated replica",
    "the refill of a damaged replica",
    "a failover to another router",
    "a command sent to a deposed leader",
    "an old router refused",
    "a rebuild from settled nodes",
    "a rebuild from unsettled nodes",
    "a write-back",
    "an anchor",
    "a key looked up in the directory",
    "a whole set evicted",
    "a merge of a set with absent members",
    "a node that sheds absent sets",
    "a write that waits for memory",
    "a command whose keys could not be loaded",
    "a restart with more dirty keys than fit",
    "a move that carries edges",
    "a command while older sets are getting their edges",
    "a write that takes several steps",
    "a command beside a change that is half made",
    "a union refused by a rule",
    "a purge",
});
static_assert(kPathNames.size() == kPathCount);

// The paths that one seed has reached.
struct Coverage {
  std::bitset<kPathCount> reached;

  void hit(Path path, bool condition = true) {
    if (condition) reached.set(static_cast<size_t>(path));
  }
};

}  // namespace uf::simulation
