#include "router/etcd/etcd_journal.h"

#include "libuf/base/check.h"
#include "libuf/base/log.h"
#include "libuf/net/worker.h"
#include "router/etcd/compactor.h"
#include "router/etcd/election.h"
#include "router/etcd/fenced_log.h"

namespace uf {
namespace {

using namespace std::chrono_literals;

constexpr auto kCampaignInterval = 100ms;
constexpr auto kCampaignPatience = 1s;

// Two threads, each with connections of its own, so that a long append never delays a renewal.
class EtcdJournal : public Journal {
 public:
  EtcdJournal(EventLoop& loop, EtcdOptions options)
      : options_(std::move(options)),
        campaign_client_(options_, kCampaignPatience),
        lease_client_(options_, options_.patience()),
        log_client_(options_, options_.patience()),
        compactor_(loop, options_),
        lease_worker_(std::in_place, loop),
        log_worker_(std::in_place, loop) {}

  ~EtcdJournal() override {
    for (EtcdClient* client : {&campaign_client_, &lease_client_, &log_client_})
      client->gateway().cancel();
    lease_worker_.reset();
    log_worker_.reset();
    // After a loss etcd may well be out of reach, and the next campaign revokes the lease.
    if (lease_ == 0 || is_lost_) return;
    try {
      EtcdClient(options_, /*patience=*/0s).revoke(lease_);
    } catch (const Error& error) {
      log::warning("a standby can take over only when the lease ends: {}", error.message());
    }
  }

  void open(Epoch epoch_above, Observer observer) override {
    epoch_above_ = epoch_above;
    observer_ = std::move(observer);
    run_for_leader(0ms);
  }

  void append(std::vector<JournalRecord> records, std::function<void()> done) override {
    run_on_log([this, records = std::move(records), done = std::move(done)] {
      records.empty() ? log_->confirm() : log_->append(records);
      return done;
    });
  }

  void trim(Position entries_below, Position events_below) override {
    run_on_log([=, this] {
      log_->trim(entries_below, events_below);
      return nullptr;
    });
  }

  void scrub(Position entries_below, Position events_below,
             std::function<void(JournalScrub)> done) override {
    run_on_log([=, this] {
      const EtcdClient::Revision revision = log_->erase_all_below(entries_below, events_below);
      return [=, this] {
        revision == 0 ? done({.needs_later_trim = true}) : forget_history(revision, done);
      };
    });
  }

  bool is_replicated() const override { return true; }

 private:
  void forget_history(EtcdClient::Revision revision,
                      const std::function<void(JournalScrub)>& done) {
    JournalScrub scrub{
        .out_of_reach = {"etcd's own files and snapshots: run etcdctl defrag on each member, and "
                         "let its write-ahead log turn over",
                         "a router's --data directory from before the switch to etcd"}};
    if (options_.compact_bytes == 0) {
      scrub.out_of_reach.push_back(fmt::format(
          "etcd's history, since --etcd-compact-mib is 0: run etcdctl compact {}", revision));
      return done(scrub);
    }
    compactor_.compact_now(revision, [=](const std::string& failure) mutable {
      if (!failure.empty()) scrub.failure = "etcd could not be compacted: " + failure;
      done(scrub);
    });
  }

  void run_for_leader(std::chrono::milliseconds delay) {
    run(*lease_worker_, [this, delay] {
      Ballot ballot;
      try {
        campaign_client_.gateway().pause(delay);
        ballot = campaign(campaign_client_, options_);
      } catch (const Error& error) {
        if (error.kind() != ErrorKind::kUnavailable) throw;
        ballot.standby.reason = error.message();
      }
      lease_ = ballot.lease;
      return [this, ballot] { ballot.fence != 0 ? lead(ballot.fence) : stand_by(ballot); };
    });
  }

  void stand_by(const Ballot& ballot) {
    run_for_leader(kCampaignInterval);
    if (std::exchange(reported_, ballot) == ballot) return;
    const Standby& standby = ballot.standby;
    log::info("standing by: {}",
              standby.leader.empty() ? standby.reason : standby.leader + " leads");
    observer_.standing_by(standby);
  }

  void lead(EtcdClient::Revision fence) {
    log::info("elected leader");
    run(*lease_worker_,
        [this]() -> std::function<void()> { keep_lease(lease_client_, lease_, options_); });
    run_on_log([this, fence] {
      log_.emplace(log_client_, options_, fence,
                   [this](EtcdClient::Revision revision) { compactor_.start(revision); });
      auto contents = std::make_shared<JournalContents>(log_->load(epoch_above_));
      return [this, contents] { observer_.opened(std::move(*contents)); };
    });
    if (reported_) observer_.standing_by({.reason = "this router is taking over"});
  }

  void run_on_log(Worker::Job job) {
    run(*log_worker_, [this, job = std::move(job)]() -> std::function<void()> {
      if (std::exchange(log_failed_, true)) return nullptr;
      auto follow_up = job();
      log_failed_ = false;
      return follow_up;
    });
  }

  // The first error of either thread is the journal's last word.
  void run(Worker& worker, Worker::Job job) {
    worker.run([this, job = std::move(job)]() -> std::function<void()> {
      std::function<void()> follow_up;
      try {
        follow_up = job();
      } catch (const Error& error) {
        follow_up = [this, error] {
          is_lost_ = true;
          observer_.lost(std::string(error.message()), error.kind() != ErrorKind::kUnavailable);
        };
      }
      return [this, follow_up = std::move(follow_up)] {
        if (follow_up && !is_lost_) follow_up();
      };
    });
  }

  const EtcdOptions options_;
  Epoch epoch_above_ = 0;
  Observer observer_;
  std::optional<Ballot> reported_;
  bool is_lost_ = false;

  // The lease worker's.
  EtcdClient campaign_client_;
  EtcdClient lease_client_;
  EtcdClient::Lease lease_ = 0;
  // The log worker's.
  EtcdClient log_client_;
  std::optional<FencedLog> log_;
  bool log_failed_ = false;
  Compactor compactor_;

  std::optional<ThreadWorker> lease_worker_;
  std::optional<ThreadWorker> log_worker_;
};

}  // namespace

std::unique_ptr<Journal> make_etcd_journal(EventLoop& loop, EtcdOptions options) {
  return std::make_unique<EtcdJournal>(loop, std::move(options));
}

}  // namespace uf
