#pragma once

#include <uf/batch.h>
#include <uf/error.h>
#include <uf/limits.h>
#include <uf/reply.h>

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace uf {

struct ClientOptions {
  // The routers' native addresses. The client tries them in turn and follows the leader.
  std::vector<std::string> addresses = {"127.0.0.1:7400"};
  // How long one call may take, reconnecting included. Zero waits forever.
  std::chrono::milliseconds timeout{30'000};
  // How long a call keeps trying while no router accepts a connection or leads.
  std::chrono::milliseconds reconnect_for{10'000};
  std::string secret;
  // Turns TLS on: a PEM file of the authorities that may vouch for a router's host name.
  std::string tls_ca_file;
};

struct Member {
  std::string key;
  std::optional<std::string> value;  // Only if values were asked for, and the key has one.
};

// One page of a listing. Pass `cursor` to the next call; 0 means that the listing is complete.
template <typename Entry>
struct Page {
  uint64_t cursor = 0;
  std::vector<Entry> entries;
};

struct Change {
  enum class Type {
    kMerge,   // The sets named by `keys` joined the set `name`.
    kSplit,   // `keys` left the set `name` for a set of their own, named by the first of them.
    kRename,  // The set `name` is now named `keys[0]`.
    kDelete,  // `keys[0]` was erased from the set `name`.
  };
  Type type = Type::kMerge;
  std::string name;
  std::vector<std::string> keys;
};

struct Changes {
  uint64_t cursor = 0;  // Where to go on from.
  std::vector<Change> events;
};

// That two keys were joined, as a store with the option keep_edges records it.
struct Edge {
  std::string a;
  std::string b;
  std::string label;
  uint64_t milliseconds = 0;  // Since 1970, when it was first seen.
  std::optional<double> score;
};

struct Joined {
  std::string name;                   // Of the first key's set.
  std::vector<std::string> left_out;  // By a rule or a guard.
};

enum class Retracted { kNothing, kSetHolds, kSetFellInTwo };

struct LabelRetracted {
  uint64_t edges = 0;
  uint64_t new_sets = 0;
  // Pairs that stay joined, since they have more labels than are kept and may have had this one.
  std::vector<std::pair<std::string, std::string>> crowded_pairs;
  std::vector<std::string> sets_passed_over;  // For each, why it is too large.
};

struct Purged {
  uint64_t events_dropped = 0;  // From the change feed,
  uint64_t feed_oldest = 0;     // which starts at this cursor now.
  uint64_t refusals_dropped = 0;
  std::vector<std::string> out_of_reach;
};

enum class DryRun : bool { kNo, kYes };  // A dry run gives the same result, and changes nothing.

class Channel;

// A connection to a store. Every call is linearizable, a write is durable when it returns, and a
// failure is thrown as uf::Error. A broken connection is made anew: reads are then sent again,
// while a write that was already under way throws kUnknownOutcome.
//
// One thread at a time may use a Client.
class Client {
 public:
  using Keys = std::vector<std::string>;
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  // Connects on the first call.
  explicit Client(ClientOptions options = {});
  explicit Client(std::unique_ptr<Channel> channel);
  Client(Client&&) noexcept;
  Client& operator=(Client&&) noexcept;
  ~Client();

  // Joins the keys' sets, creating missing keys, and returns the name: the oldest member.
  std::string unite(const Keys& keys);
  // Joins each pair on its own. Each reply is the name after that pair, or its refusal.
  std::vector<Reply> unite_pairs(const Pairs& pairs);
  // Creates a key alone in its set, on `node` if given. False if it was there.
  bool add(std::string_view key, std::optional<unsigned> node = {});
  // Takes keys of one set out into a set of their own, and returns its name.
  std::string split(const Keys& keys);

  // Joins each key to the first, unless a rule or a guard forbids it. A new key that is left out is
  // created alone, unless it is denied.
  Joined join(const Keys& keys, std::string_view label = {}, std::optional<double> score = {});
  // A forbidden pair never comes into one set. Each is false if it changed nothing.
  bool forbid(std::string_view a, std::string_view b);
  bool allow(std::string_view a, std::string_view b);

  // These five need the option keep_edges.
  // A shortest path from `a` to `b`, or nothing if they are not in one set.
  std::optional<std::vector<Edge>> why(std::string_view a, std::string_view b);
  // Lists the edges of a key's set. A page may be empty before the last.
  Page<Edge> edges(std::string_view key, uint64_t cursor = 0, size_t count = 1000);
  // Takes back the edges between two keys, or only the one with this label.
  Retracted retract(std::string_view a, std::string_view b,
                    std::optional<std::string_view> label = {}, DryRun dry_run = DryRun::kNo);
  // Takes back all of a key's edges. Returns the number of sets that result, its own included.
  uint64_t detach(std::string_view key, DryRun dry_run = DryRun::kNo);
  // Takes back all edges with a label, some sets at a time. If it fails, it is safe to repeat.
  LabelRetracted retract_label(std::string_view label, DryRun dry_run = DryRun::kNo);

  std::optional<std::string> find(std::string_view key);
  std::vector<std::optional<std::string>> find_many(const Keys& keys);
  bool same(std::string_view a, std::string_view b);
  uint64_t size(std::string_view key);  // Of the key's set; 0 for an unknown key.
  std::optional<unsigned> where(std::string_view key);

  // Lists a set, oldest member first. A key that is a member throughout is listed exactly once.
  Page<Member> members(std::string_view key, uint64_t cursor = 0, size_t count = 1000,
                       bool with_values = false);

  std::optional<std::string> get(std::string_view key);
  std::vector<std::optional<std::string>> get_many(const Keys& keys);
  void set(std::string_view key, std::string_view value);
  void set_many(const Pairs& keys_and_values);
  uint64_t erase(const Keys& keys);  // Returns how many there were.
  uint64_t erase_set(std::string_view key, DryRun dry_run = DryRun::kNo);  // Returns its size.
  bool exists(std::string_view key);
  uint64_t count();  // Of all keys.
  Page<std::string> scan(uint64_t cursor = 0, size_t count = 1000);

  // The changes from `cursor` on (0 is the oldest kept), waiting up to `block` for the first.
  Changes changes(uint64_t cursor, size_t count = 1000, std::chrono::milliseconds block = {});

  // Returns once everything acknowledged so far is written and moved. It has no timeout, and
  // throws kUnavailable if a node stays down.
  void settle();
  // Returns once no erased key or value is left in the store's files or its change feed, and says
  // where they may still be. It has no timeout. Only `ufctl purge` also cleans dedup's index.
  Purged purge(DryRun dry_run = DryRun::kNo);

  // Runs any command. An error reply is thrown.
  Reply call(std::initializer_list<std::string_view> words);
  // Runs the commands in order, and returns a reply for each. Error replies are not thrown.
  std::vector<Reply> run(const Batch& batch);
  // Like run, with no other client's command in between, and durable as a whole.
  std::vector<Reply> run_atomically(const Batch& batch);

  // Pipelining: send some batches, then receive their replies in the same order. Receive them all
  // before any other call. If receive throws, that holds for every batch still unanswered.
  void send(const Batch& batch);
  std::vector<Reply> receive();

  void set_timeout(std::chrono::milliseconds timeout);

 private:
  std::unique_ptr<Channel> channel_;
};

}  // namespace uf
