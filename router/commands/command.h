#pragma once

#include <uf/reply.h>

#include <set>
#include <span>

#include "router/commands/sentinel.h"
#include "router/lifecycle/router.h"

namespace uf {

using Words = std::span<const std::string_view>;
using LaterReply = std::shared_ptr<std::optional<Reply>>;

// What a connection has told the router about itself.
struct Peer {
  const Access& access;
  Rights rights;
  uint64_t id;
  std::optional<Address> resp_address;  // This router's, if the connection came to that port.
  bool speaks_resp3 = false;
  bool is_leaving = false;
  std::string name;
  Subscriptions subscriptions;

  // RESP2 cannot tell a message from a reply, so a subscriber is kept to a few commands.
  bool only_listens() const { return !speaks_resp3 && subscriptions.count() > 0; }
};

// Values are counted by their size classes, at up to twice their size, so 64 MiB always pass.
inline constexpr size_t kMaxReplyBytes = 2 * kMaxRequestBytes;
inline constexpr size_t kDefaultPageEntries = 1000;
inline constexpr size_t kPageBytes = 4 << 20;  // A page ends with the entry that passes this.
Error reply_too_large();
size_t bytes_in(const Reply& reply);  // Of memory.

// The index values that one reply waits for. Unlike with items, the router does not know how large
// they are, so it counts them as they arrive.
struct IndexReads {
  std::set<NodeId> nodes;
  size_t bytes_left = 0;  // Of the reply's limit.
};

struct Arguments {
  Words args;  // Without the command's name.

  uint64_t number(size_t arg, std::string_view what) const;
  NodeId node(size_t arg) const;
  size_t page_entries(size_t arg) const;  // The number after COUNT, cut down to what a reply holds.
  bool has_word(size_t arg, std::string_view word) const;  // In any letter case.
  bool is_dry_run(size_t arg) const;  // Nothing but DRYRUN may come from there on.
  [[noreturn]] void reject(size_t arg) const;
};

// One run of a command. Its handler returns the reply or throws the error.
struct Call : Arguments {
  Peer& peer;
  Environment& environment;
  Statistics& statistics;
  Tasks* tasks;         // Null unless the router serves.
  size_t& reply_bytes;  // Spent so far by this command, or by its whole transaction.
  std::shared_ptr<IndexReads>& index_reads;  // Of the same. Null until there is one.
  bool in_transaction = false;
  const Load* load = nullptr;  // What was loaded for it, if anything.
  std::shared_ptr<Hold> hold;  // The same.
  Words keys;
  Items items;  // One for each of the command's keys: kNoItem if it is unknown.
  LaterReply later;
  std::unique_ptr<Reply> reply_if_deposed;
  bool pushes = false;

  // Counts the bytes toward the reply's limit, and throws past it.
  void spend(size_t bytes) const;
  Reply text(std::string_view bytes) const {
    spend(bytes.size());
    return Reply::string(bytes);
  }

  // For a reply that takes time. The handler's own result is then ignored.
  LaterReply defer() { return later = std::make_shared<std::optional<Reply>>(); }
  // Polls `work` until it is done and has set the reply, throws, or has no client left to answer.
  Reply defer_to(std::function<Progress(Reply&)> work);

  // The job's reply: at once if it ends in its first step, and otherwise deferred.
  Reply answer_with(Job<Reply> job, const GraphWiring& with);

  // For a standalone command whose reply says that this router leads. That reply then waits for the
  // journal to confirm it, and gives way to this one if the router turns out to be deposed.
  void unless_still_leading(Reply reply) {
    reply_if_deposed = std::make_unique<Reply>(std::move(reply));
  }
  // For a command that is answered with messages, as a subscription is, in place of one reply.
  Reply push(std::vector<Reply> messages) {
    pushes = true;
    return Reply::array(std::move(messages));
  }
};

struct Command {
  enum Flag : uint32_t {
    kWrites = 1,       // Needs the full secret, and waits or fails when the journal is behind.
    kAdministers = 2,  // Needs the full secret.
    kBlocks = 4,       // The connection's later commands wait for its reply.
    kSeesMoves = 8,    // Its reply may reveal where items are.
    kStandalone = 16,  // Works while the router does not serve.
    kOpen = 32,        // Works before authentication.
    kNotInMulti = 64,
    kReports = 128,       // Is standalone, but its figures may reveal writes.
    kForListeners = 256,  // Works for a peer that only listens.
    // What it needs loaded beyond its keys.
    kRemoves = 512,  // Its keys may leave their sets.
    kListsMembers = 1024,
    kListsKeys = 2048,
    kJoins = 1 << 12,   // The rules' tallies.
    kOnPair = 1 << 13,  // It may forbid a pair, so the joins in its transaction need them too.
    kErasesSet = 1 << 14,
    kReadsGraph = 1 << 15,  // Of its keys' set, if they are in one.
    kListsEdges = 1 << 16,
  };
  // With kKeysLast, they follow the word KEYS, after any pairs of an option and its value.
  enum KeyArguments : uint8_t { kNoKeys, kFirstKey, kTwoKeys, kAllKeys, kKeysAndValues, kKeysLast };
  static constexpr uint32_t kAny = UINT32_MAX;

  std::string_view name;
  uint32_t least_args;
  uint32_t most_args;
  uint32_t flags;
  KeyArguments keys;
  Reply (*run)(Call&, Router&);  // Null for MULTI, EXEC and DISCARD, which the session itself runs.

  Words key_range(Words args) const;  // With kKeysAndValues, it has the values too.
  void add_keys(Words args, std::vector<std::string_view>& to) const;
  bool is(uint32_t any_of) const { return (flags & any_of) != 0; }
};

std::span<const Command> all_commands();
const Command* find_command(std::string_view name);  // Or null.

Reply page_reply(uint64_t cursor, Reply entries);
inline Reply ok() { return Reply::status("OK"); }

}  // namespace uf
