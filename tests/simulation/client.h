#pragma once

#include <deque>

#include "tests/simulation/router_host.h"

namespace uf::simulation {

// One connection to one router. It runs each request on the model at the moment the session
// accepts it, and checks the reply against that when it comes.
class CheckedClient {
 public:
  CheckedClient(World& world, History& history, RouterHost& host)
      : world_(world), history_(history), host_(host) {}
  CheckedClient(const CheckedClient&) = delete;

  // Call it from an event of the router's timeline. False if the request cannot be taken now.
  bool send(Request request);
  bool send_unchecked(Request read);  // For when the model is what is in question.
  void resume();  // Takes the replies that are ready, and offers what had to wait.

  RouterHost& host() { return host_; }
  bool idle() const { return session_.expired() || (unsent_.empty() && expected_.empty()); }
  size_t unanswered() const { return session_.expired() ? 0 : expected_.size(); }
  std::optional<Reply> take_last_reply() { return std::exchange(last_reply_, std::nullopt); }

 private:
  struct Expectation {
    Request request;
    Reply reply;
    std::shared_ptr<Term> term;  // Null if no store saw the request.
    Term::Extent extent;
    bool wrote = false;
    bool deposed = false;  // Another term had begun before it was sent.
  };

  // What the model cannot know: two refusals that depend on the nodes, and a write's position.
  struct Gauges {
    uint64_t capacity_refusals = 0;
    bool journal_full = false;
    Position position = 0;
    uint64_t effects = 0;
    uint64_t unprepared = 0;
    uint64_t reworks = 0;
  };

  bool start(Request request);
  Gauges read_gauges();
  bool offer(const Line& line);
  void offer_unsent();
  Expectation predict(Request request, const Gauges& before);
  void defer(Expectation& expected);
  void check(const Expectation& expected, const Reply& reply);
  void check_feed(const Expectation& expected, const Reply& reply);
  void check_administration(const Expectation& expected, const Reply& reply);

  World& world_;
  History& history_;
  RouterHost& host_;
  std::weak_ptr<Session> session_;
  Request unsent_;
  bool checking_ = true;
  bool inside_multi_ = false;
  uint64_t replies_taken_ = 0;
  std::deque<Expectation> expected_;
  std::optional<Reply> last_reply_;
};

}  // namespace uf::simulation
