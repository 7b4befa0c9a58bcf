#include "router/lifecycle/router.h"

#include "libuf/base/log.h"
#include "libuf/client/turned_away.h"
#include "router/recovery/recovery.h"

namespace uf {

Router::Router(Environment& environment, RouterOptions options)
    : environment_(environment),
      options_(std::move(options)),
      network_{environment, options_.tuning, options_.secret} {
  Settings().set_all(texts_of(options_.store));  // Refuses a bad option before anything is touched.
  environment_.wake();
}

Router::~Router() = default;

void Router::poll() {
  if (!journal_ && !failed_ && environment_.now() >= reopen_at_) open_journal();
  try {
    if (!ending_ && advance()) environment_.wake();
  } catch (const Error& error) {
    ending_ = {std::string(error.message()), is_permanent(error)};
  } catch (const Recovery::NeedsEpochAbove& needed) {
    epoch_above_ = needed.epoch;
    ending_ = {"", false};
  } catch (const Loader::TooManyDirty&) {
    log::info(
        "the keys that are not in the directory exceed the router's memory; writing them there "
        "first");
    cleans_all_ = true;
    ending_ = {"", false};
  }
  if (ending_) end_term();
  notify_sessions();
}

// A leader that was deposed unawares may have judged the nodes by an outdated journal, so with a
// replicated one it gives up only when it has come to the same verdict twice.
bool Router::is_permanent(const Error& error) {
  if (error.kind() == ErrorKind::kUnavailable) return false;
  return !journal_->is_replicated() ||
         std::exchange(suspected_failure_, error.what()) == error.what();
}

void Router::open_journal() {
  journal_ = environment_.make_journal();
  is_replicated_ = journal_->is_replicated();
  journal_->open(epoch_above_, {[this](JournalContents contents) {
                                  leader_.clear();
                                  recovery_ =
                                      std::make_unique<Recovery>(options_, network_, *journal_,
                                                                 std::move(contents), cleans_all_);
                                  environment_.wake();
                                },
                                [this](const Standby& standby) {
                                  leader_ = standby.leader;
                                  leader_resp_ = standby.leader_resp;
                                  problem_ = standby.reason;
                                  environment_.wake();
                                },
                                [this](std::string reason, bool permanent) {
                                  ending_ = {std::move(reason), permanent};
                                  environment_.wake();
                                }});
}

bool Router::advance() {
  bool busy = false;
  if (recovery_) {
    const Progress progress = recovery_->poll();
    busy = progress != Progress::kWaiting;
    if (progress == Progress::kDone) {
      store_ = std::exchange(recovery_, nullptr)->take_store();
      problem_.clear();
      cleans_all_ = false;
      suspected_failure_.clear();
      log::info("serving {} keys in {} sets on {} nodes", store_->catalog.size(),
                store_->catalog.set_count(), store_->config.nodes.size());
    }
  }
  if (store_) busy |= store_->poll();
  if (const Store* store = known_store();
      store != nullptr && !store->cluster.state().superseded.empty()) {
    ending_ = {store->cluster.state().superseded, !journal_->is_replicated()};
  }
  return busy;
}

// What is in memory may be ahead of what is durable, so none of it can be kept.
void Router::end_term() {
  const Ending ending = *std::exchange(ending_, std::nullopt);
  for (Waiter* session : sessions_) session->abandon(store_.get(), ending.reason);
  // They name keys, and another router's purge could not reach them here.
  if (is_replicated_) statistics_.recent_refusals.clear();
  store_.reset();
  recovery_.reset();
  journal_.reset();
  leader_.clear();
  failed_ = ending.permanent;
  if (!failed_ && !ending.reason.empty() && ending.reason != problem_)
    log::error("{}; starting over", ending.reason);
  problem_ = ending.reason;
  reopen_at_ = environment_.now() + (ending.reason.empty() ? Time{} : options_.tuning.reopen_delay);
}

void Router::detach(Waiter& session) {
  sessions_.erase(&session);
  std::ranges::replace(waiting_, &session, nullptr);
}

// A callback may destroy any session, or make one wait anew. Those land behind `count`.
void Router::notify_sessions() {
  const size_t count = waiting_.size();
  for (size_t i = 0; i < count; ++i) {
    Waiter* session = waiting_[i];
    if (session == nullptr || !session->can_progress()) continue;
    waiting_[i] = nullptr;
    session->wake();
  }
  std::erase(waiting_, nullptr);
}

Router::State Router::state() const {
  if (failed_) return State::kFailed;
  if (store_ && !ending_) return State::kServing;
  return leader_.empty() ? State::kStarting : State::kStandingBy;
}

std::string Router::reason() const {
  if (ending_) return ending_->reason;
  if (recovery_) return recovery_->activity();
  if (!leader_.empty())
    return leader_ + " is the leader" + (problem_.empty() ? "" : "; " + problem_);
  return store_ || !problem_.empty() ? problem_ : "opening the journal";
}

std::string Router::obstacle() const {
  const Store* store = known_store();
  return store != nullptr ? store->cluster.outage(options_.tuning.settle_patience) : problem_;
}

Store& Router::serving_store() {
  if (Store* serving = store()) return *serving;
  if (!leader_.empty()) throw Error(ErrorKind::kNotLeader, reason());
  throw not_ready_error(reason());
}

const Store* Router::known_store() const { return recovery_ ? recovery_->store() : store_.get(); }

}  // namespace uf
