#include "tests/journal/driven_journal.h"

#include <random>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "router/etcd/etcd_journal.h"
#include "router/journal/local_journal.h"

namespace uf::test {

DrivenJournal::DrivenJournal(const Maker& make, Epoch epoch_above) : journal_(make(loop_)) {
  journal_->open(epoch_above,
                 {[this](JournalContents contents) { contents_ = std::move(contents); },
                  [this](const Standby& standby) {
                    leader = standby.leader;
                    reason = standby.reason;
                  },
                  [this](std::string why, bool permanent) {
                    loss = std::move(why);
                    loss_is_permanent = permanent;
                  }});
}

const JournalContents& DrivenJournal::opened() {
  wait_until([&] { return contents_ || loss; });
  if (!contents_) fail("{}", *loss);
  return *contents_;
}

bool DrivenJournal::append(Records records) {
  opened();
  bool done = false;
  journal_->append(std::move(records), [&] { done = true; });
  if (done) fail("the callback ran inside the call");
  wait_until([&] { return done || loss; });
  return done;
}

void DrivenJournal::trim(Position entries_below, Position events_below) {
  journal_->trim(entries_below, events_below);
  if (!append({})) fail("{}", *loss);  // Both back ends work in order.
}

void DrivenJournal::wait_until(const std::function<bool()>& condition) {
  if (!loop_.run_until(condition, EventLoop::Clock::now() + 120s))
    fail("the journal keeps a test waiting: {}", loss.value_or(reason));
}

DrivenJournal::Maker local_journal_in(const std::string& directory) {
  return [directory](EventLoop& loop) {
    return make_local_journal(journal_disk(directory), std::make_unique<ThreadWorker>(loop));
  };
}

DrivenJournal::Maker etcd_journal_with(const EtcdOptions& options) {
  return [options](EventLoop& loop) { return make_etcd_journal(loop, options); };
}

// The lease is so long that no test waits it out, and no slow machine ends it.
EtcdOptions options_for(const std::string& urls, const std::string& address) {
  return {.urls = split_at(urls, ','), .lease = 600s, .address = address};
}

Records make_records(Position first, Position last, size_t entry_bytes) {
  Records records;
  for (Position position = first; position <= last; ++position) {
    std::mt19937_64 random(position);
    std::vector<uint64_t> noise(entry_bytes / sizeof(uint64_t) + 1);
    for (uint64_t& word : noise) word = random();
    const std::string entry(reinterpret_cast<const char*>(noise.data()), entry_bytes);
    records.push_back({position, entry, position % 2 == 0 ? entry.substr(entry_bytes / 2) : ""});
  }
  return records;
}

}  // namespace uf::test
