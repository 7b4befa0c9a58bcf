#include "tests/simulation/router_host.h"

#include "router/journal/local_journal.h"
#include "router/state/entry.h"

namespace uf::simulation {
namespace {

constexpr Time kTick = 4ms;

// The journal's thread. A job and its follow-up are events of their own, so a crash can come
// before, between and after them.
class SteppedWorker : public Worker {
 public:
  SteppedWorker(World& world, const Timeline& router, const bool& crashing)
      : world_(world), timeline_(router), crashing_(crashing) {}
  ~SteppedWorker() override {
    for (; !crashing_ && !jobs_.empty(); jobs_.pop_front()) jobs_.front()();
  }

  void run(Job job) override {
    jobs_.push_back(std::move(job));
    timeline_.after(world_.random.between(100us, world_.random.one_in(30) ? 20ms : 2ms), [this] {
      auto follow_up = jobs_.front()();
      jobs_.pop_front();
      if (!follow_up) return;
      follow_ups_.push_back(std::move(follow_up));
      timeline_.after(world_.random.between(10us, 200us), [this] {
        follow_ups_.front()();
        follow_ups_.pop_front();
      });
    });
  }

 private:
  World& world_;
  Timeline timeline_;
  const bool& crashing_;
  std::deque<Job> jobs_;
  std::deque<std::function<void()>> follow_ups_;
};

void watch_entry(World& world, const JournalRecord& record) {
  static constexpr auto kKinds = std::to_array(
      {"",       "put",      "depart", "update", "value",      "erase", "link",   "index",
       "index",  "",         "split",  "entry",  "no entry",   "clean", "forget", "round",
       "anchor", "unanchor", "",       "",       "more edges", "edges"});
  const Entry entry = decode_entry(record.entry);
  world.coverage.hit(Path::kTooManyDirty,
                     entry.counters.directory == DirectoryState::kBeingWritten);
  std::string text = entry.config.empty() ? "" : " checkpoint";
  Effect effect;
  for (const Share& share : entry.shares) {
    if (world.tracing()) text += fmt::format("; node {} <= {}:", index(share.node), share.capacity);
    for (EffectReader reader(share.effects); reader.next(effect);) {
      world.coverage.hit(Path::kValueMoved,
                         effect.kind == Effect::Kind::kDepart && effect.item.size_class != 0);
      world.coverage.hit(Path::kEdgesMoved,
                         effect.kind == Effect::Kind::kDepart && !effect.edges.empty());
      world.coverage.hit(Path::kWriteBack, effect.kind == Effect::Kind::kDirectorySet);
      world.coverage.hit(Path::kAnchor, effect.kind == Effect::Kind::kAnchor);
      if (!world.tracing() || effect.kind == Effect::Kind::kIndexClear) continue;
      text += fmt::format(" {}({} born {} tag {})", kKinds.at(static_cast<size_t>(effect.kind)),
                          effect.item.key, effect.item.birth + effect.number, effect.item.tag);
    }
  }
  world.trace("entry {}{}", record.position, text);
}

}  // namespace

// Passes everything on, and marks where terms begin and end.
class RouterHost::WatchedJournal : public Journal {
 public:
  WatchedJournal(RouterHost& host, std::unique_ptr<Journal> real)
      : host_(host), real_(std::move(real)) {}
  ~WatchedJournal() override {
    host_.deferred_write_.reset();
    if (host_.term_) std::exchange(host_.term_, nullptr)->over = true;
  }

  void open(Epoch epoch_above, Observer observer) override {
    observer.opened = [this, opened = observer.opened](JournalContents contents) {
      const Position end = contents.records.empty() ? 0 : contents.records.back().position;
      if (!is_replicated()) host_.term_ = host_.parts_.history.begin_term(end);
      opened(std::move(contents));
    };
    real_->open(epoch_above, std::move(observer));
  }
  void append(std::vector<JournalRecord> records, std::function<void()> done) override {
    host_.catch_up_with_deferred_write();
    for (const JournalRecord& record : records) watch_entry(host_.parts_.world, record);
    real_->append(std::move(records), std::move(done));
  }
  void trim(Position entries_below, Position events_below) override {
    host_.parts_.world.trace("trim below {}", entries_below);
    host_.parts_.world.coverage.hit(Path::kJournalTrim, entries_below > 2);
    real_->trim(entries_below, events_below);
  }
  void scrub(Position entries_below, Position events_below,
             std::function<void(JournalScrub)> done) override {
    real_->scrub(entries_below, events_below, std::move(done));
  }
  bool is_replicated() const override { return real_->is_replicated(); }

 private:
  RouterHost& host_;
  std::unique_ptr<Journal> real_;
};

RouterHost::RouterHost(Parts parts, std::string name)
    : name(std::move(name)), drive(parts.world), timeline(parts.world), parts_(parts) {
  crash({});
}

RouterHost::~RouterHost() { halt(); }

void RouterHost::halt() {
  crashing_ = true;
  sessions_.clear();
  router_.reset();
  timeline.cancel_all();
  crashing_ = poll_is_due_ = alarm_is_set_ = false;
}

void RouterHost::crash(Time downtime) {
  parts_.world.coverage.hit(Path::kCrashInRecovery, router_ && router_->known_store() && !store());
  halt();
  timeline.after(downtime, [this] { start(); });
}

void RouterHost::start() {
  parts_.world.trace("{} starts", name);
  RouterOptions options = parts_.options;
  if (parts_.world.random.one_in(8)) {  // On a smaller machine.
    options.tuning.cache_bytes = 300;
    options.tuning.most_cache_bytes = 600;
  }
  router_ = std::make_unique<Router>(static_cast<Environment&>(*this), std::move(options));
  tick();
}

void RouterHost::tick() {
  timeline.after(kTick, [this] { tick(); });
  poll();
}

void RouterHost::wake() {
  if (std::exchange(poll_is_due_, true)) return;
  timeline.after(parts_.world.random.between(10us, 300us), [this] {
    poll_is_due_ = false;
    poll();
  });
}

void RouterHost::wake_at(Time time) {
  if (std::exchange(alarm_is_set_, true)) return;
  timeline.after(time - now(), [this] {
    alarm_is_set_ = false;
    poll();
  });
}

void RouterHost::poll() {
  const Store* known = router_->known_store();
  const Position first = known != nullptr ? known->entry.position() : 0;
  if (store() != nullptr) note_capacity(first);
  router_->poll();
  catch_up_with_deferred_write();

  if (router_->state() == Router::State::kFailed) {
    parts_.world.trace("{} gives up: {}", name, router_->reason());
    if (!is_impostor) violated("{} gave up: {}", name, router_->reason());
    parts_.world.coverage.hit(Path::kOldRouterRefused);
    return crash(30ms);
  }
  if (store() == nullptr || is_impostor) return;
  note_capacity(first);
  Coverage& coverage = parts_.world.coverage;
  coverage.hit(Path::kNodeLeft, store()->cluster.nodes().size() > store()->config.nodes.size());
  coverage.hit(Path::kRebalance, store()->placement.progress().rebalances > 0);
  coverage.hit(Path::kSpreadSet, !store()->placement.spread_sets().empty());
  coverage.hit(Path::kFillerMove, store()->entry.counters().filler_moves_planned > 0);
  coverage.hit(Path::kLookup, store()->cache.misses() > 0);
  coverage.hit(Path::kSetEvicted,
               store()->cache.evictions() > 0 && store()->catalog.absent().sets() > 0);
  coverage.hit(Path::kOldTagAbsent, !store()->catalog.absent().old_tags().empty());
  coverage.hit(Path::kWaitForMemory, store()->cache.writers_must_wait());
  for (const NodeConfig& node : store()->config.nodes)
    coverage.hit(Path::kShedding, store()->placement.items_to_shed(node.id) > 0);
  coverage.hit(Path::kTwoChunks, store()->mover.chunks_under_way() == 2);
  coverage.hit(Path::kMoverRest, store()->mover_rests());
  coverage.hit(Path::kCycleSwap, store()->mover.cycles_turned() > 0);
}

bool RouterHost::has_deferred_write() {
  catch_up_with_deferred_write();
  return deferred_write_ && !deferred_write_->is_over();
}

void RouterHost::defer_write(std::function<bool()> is_over, std::function<void()> on_made) {
  parts_.world.coverage.hit(Path::kDeferredWrite);
  deferred_write_ = {store()->graph_counts.reworks, std::move(is_over), std::move(on_made)};
}

void RouterHost::catch_up_with_deferred_write() {
  if (!deferred_write_) return;
  if (deferred_write_->is_over()) return deferred_write_.reset();
  if (store() != nullptr && store()->graph_counts.reworks != deferred_write_->reworks_before)
    std::exchange(deferred_write_, std::nullopt)->on_made();
}

void RouterHost::note_capacity(Position first) {
  if (term_->survived) return;
  const uint64_t capacity =
      term_->model.capacity(term_->model.items.size(), store()->config.active_nodes().size());
  first = std::min(first, std::exchange(term_->capacity_noted_at, store()->entry.position()));
  for (Position position = first; position <= store()->entry.position(); ++position)
    parts_.history.note_capacity(position, capacity);
}

std::weak_ptr<Session> RouterHost::connect_client(std::function<void()> on_progress) {
  return sessions_.emplace_back(
      std::make_shared<Session>(*router_, access_, std::move(on_progress)));
}

std::unique_ptr<Journal> RouterHost::make_journal() {
  const auto elected = [this](Position end) { term_ = parts_.history.begin_term(end); };
  return std::make_unique<WatchedJournal>(
      *this,
      parts_.shared_log != nullptr
          ? parts_.shared_log->connect(timeline, name, elected)
          : make_local_journal([this] { return drive.open(); },
                               std::make_unique<SteppedWorker>(parts_.world, timeline, crashing_)));
}

std::unique_ptr<NodeConnection> RouterHost::connect(const std::string& address) {
  return parts_.network.connect(timeline, address);
}

}  // namespace uf::simulation
