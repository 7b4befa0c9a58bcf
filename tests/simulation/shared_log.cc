#include "tests/simulation/shared_log.h"

#include <utility>

namespace uf::simulation {
namespace {

constexpr Time kLease = 40ms;
constexpr Time kRenewal = 15ms;

}  // namespace

class SharedLog::Connection : public Journal {
 public:
  Connection(SharedLog& log, const Timeline& router, std::string name,
             std::function<void(Position)> elected)
      : log_(log),
        timeline_(std::make_shared<Timeline>(router)),
        name_(std::move(name)),
        elected_(std::move(elected)) {}

  void open(Epoch epoch_above, Observer observer) override {
    observer_ = std::move(observer);
    timeline_->after(latency(), [=, this] { campaign(epoch_above); });
  }

  // The records travel on, and may be committed, after the router is gone.
  void append(std::vector<JournalRecord> records, std::function<void()> done) override {
    log_.world_.after(latency(), [this, &log = log_, epoch = epoch_, records = std::move(records),
                                  done = std::move(done), timeline = std::weak_ptr(timeline_)] {
      const bool fails = log.epoch_ != epoch || std::exchange(log.append_will_fail_, false);
      if (log.epoch_ == epoch && (!fails || log.world_.random.one_in(2))) {
        for (const JournalRecord& record : records) log.records_[record.position] = record;
      }
      if (!timeline.expired()) timeline_->after(latency(), fails ? [this] { lose(); } : done);
    });
  }

  void trim(Position entries_below, Position events_below) override {
    log_.world_.after(latency(), [=, &log = log_, epoch = epoch_] {
      if (log.epoch_ != epoch) return;
      for (auto at = log.records_.begin(); at != log.records_.end();) {
        JournalRecord& record = at->second;
        if (record.position < entries_below) record.entry.clear();
        if (record.position < events_below) record.events.clear();
        at = record.entry.empty() && record.events.empty() ? log.records_.erase(at) : std::next(at);
      }
    });
  }

  void scrub(Position, Position, std::function<void(JournalScrub)> done) override {
    timeline_->after(latency(), [done, again = log_.world_.random.one_in(3)] { done({again}); });
  }

  bool is_replicated() const override { return true; }

 private:
  Time latency() { return log_.world_.random.between(100us, 2ms); }

  void campaign(Epoch epoch_above) {
    World& world = log_.world_;
    if (world.now() < log_.lease_ends_) {
      observer_.standing_by({log_.leader_});
      return timeline_->after(kRenewal, [=, this] { campaign(epoch_above); });
    }
    world.trace("{} is elected", name_);
    world.coverage.hit(Path::kFailover, !log_.leader_.empty() && log_.leader_ != name_);
    log_.leader_ = name_;
    JournalContents contents{epoch_ = log_.epoch_ = std::max(log_.epoch_, epoch_above) + 1};
    for (const auto& [position, record] : log_.records_) contents.records.push_back(record);
    elected_(contents.records.empty() ? 0 : contents.records.back().position);
    renew();
    timeline_->after(latency(), [this, contents] { observer_.opened(contents); });
  }

  void renew() {
    if (log_.epoch_ != epoch_) return timeline_->after(5 * latency(), [this] { lose(); });
    log_.lease_ends_ = log_.world_.now() + kLease;
    timeline_->after(kRenewal, [this] { renew(); });
  }

  void lose() {
    timeline_->cancel_all();
    observer_.lost("the lease is lost", /*permanent=*/false);
  }

  SharedLog& log_;
  std::shared_ptr<Timeline> timeline_;
  std::string name_;
  std::function<void(Position)> elected_;
  Observer observer_;
  Epoch epoch_ = 0;
};

std::unique_ptr<Journal> SharedLog::connect(const Timeline& router, std::string name,
                                            std::function<void(Position)> elected) {
  return std::make_unique<Connection>(*this, router, std::move(name), std::move(elected));
}

void SharedLog::wipe() {
  records_.clear();
  ++epoch_;  // Fences the appends that are on their way.
}

}  // namespace uf::simulation
