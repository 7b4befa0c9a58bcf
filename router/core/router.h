#pragma once

#include "libuf/net/access.h"
#include "router/commands/statistics.h"
#include "router/core/router_options.h"
#include "router/core/store.h"

namespace uf {

class Recovery;
class Session;

// The router without its network, disk or clock: it gets those from the environment. It opens the
// journal, recovers the store, serves it, and starts over whenever the journal is lost.
class Router {
 public:
  enum class State { kStarting, kStandingBy, kServing, kFailed };

  Router(Environment& environment, RouterOptions options);
  Router(const Router&) = delete;
  ~Router();  // Its sessions must be gone.

  void poll();

  State state() const;
  // Why it is not serving, and for a standby, who is.
  std::string reason() const;
  std::string obstacle() const;  // The same, but empty while it is merely busy starting.
  const std::string& leader() const { return leader_; }
  bool shares_journal() const { return shares_journal_; }  // So another router can take over.
  bool leads() const { return !shares_journal_ || (!ending_ && (recovery_ || store_)); }

  Store* store() { return ending_ ? nullptr : store_.get(); }  // Null unless it is serving.
  Store& serving_store();                                      // Throws the error for clients.
  const Store* known_store() const;                            // Also during recovery.

  Environment& environment() { return environment_; }
  const NodeNetwork& network() const { return network_; }
  size_t session_count() const { return sessions_.size(); }
  Statistics& statistics() { return statistics_; }

 private:
  friend class Session;

  struct Ending {
    std::string reason;
    bool permanent;
  };

  void open_journal();
  bool advance();
  bool is_permanent(const Error& error);
  void end_term();
  void notify_sessions();

  Environment& environment_;
  RouterOptions options_;
  NodeNetwork network_;
  Statistics statistics_;

  std::unique_ptr<Journal> journal_;
  std::unique_ptr<Recovery> recovery_;
  std::unique_ptr<Store> store_;
  std::optional<Ending> ending_;
  Epoch epoch_above_ = 0;
  Time reopen_at_{};
  std::string leader_;
  std::string problem_;
  std::string suspected_failure_;
  bool shares_journal_ = false;
  bool failed_ = false;

  std::unordered_set<Session*> sessions_;
  std::vector<Session*> waiting_;  // Null where one has gone.
};

}  // namespace uf
