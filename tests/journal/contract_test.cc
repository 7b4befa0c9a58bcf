// What router/journal/journal.h promises, of both back ends.

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "tests/journal/driven_journal.h"

namespace uf::test {
namespace {

struct Local {
  Scratch files;
  DrivenJournal::Maker make = local_journal_in(files.path("journal"));
};

struct Etcd {
  static EtcdOptions new_prefix() {
    static const EtcdCluster etcd;
    EtcdOptions options = options_for(etcd.urls());
    options.prefix = std::to_string(options.instance);
    return options;
  }
  DrivenJournal::Maker make = etcd_journal_with(new_prefix());
};

// It may keep what was trimmed, but must keep the rest, and its entries have no gap.
void check_holds(const Records& found, const Records& all, Position entries_below,
                 Position events_below) {
  REQUIRE(std::ranges::is_sorted(found, {}, &JournalRecord::position));
  Records expected;
  bool has_entries = false;
  for (JournalRecord record : all) {
    const auto kept = std::ranges::find(found, record.position, &JournalRecord::position);
    has_entries |= kept != found.end() && !kept->entry.empty();
    if (record.position < entries_below && !has_entries) record.entry.clear();
    if (record.position < events_below && (kept == found.end() || kept->events.empty()))
      record.events.clear();
    if (!(record.entry + record.events).empty()) expected.push_back(record);
  }
  CHECK(found == expected);
}

TEST_CASE_TEMPLATE("a journal starts empty, and each opening has a higher epoch", Backend, Local,
                   Etcd) {
  const Backend backend;
  const JournalContents first = DrivenJournal(backend.make).opened();
  CHECK(first.records.empty());
  CHECK(DrivenJournal(backend.make).opened().epoch > first.epoch);
  const Epoch leap = DrivenJournal(backend.make, 1'000'000).opened().epoch;
  CHECK(leap > 1'000'000);
  CHECK(DrivenJournal(backend.make).opened().epoch > leap);
}

TEST_CASE_TEMPLATE("an append of any size comes back whole, from any position", Backend, Local,
                   Etcd) {
  const Backend backend;
  Records all;
  Position next = 1'000'000'000'000;
  for (const auto& [count, bytes] : {std::pair(1, 1), {5000, 10}, {2, 1 << 20}, {1, 256 << 10}}) {
    DrivenJournal journal(backend.make);
    CHECK(journal.opened().records == all);
    const Records records = make_records(next, next + count - 1, bytes);
    CHECK(journal.append(records));
    CHECK(journal.append({}));
    all.insert(all.end(), records.begin(), records.end());
    next += count;
  }
  CHECK(DrivenJournal(backend.make).opened().records == all);
}

TEST_CASE_TEMPLATE("entries and events are trimmed separately", Backend, Local, Etcd) {
  const Backend backend;
  Records all = make_records(1, 6);
  {
    DrivenJournal journal(backend.make);
    for (const JournalRecord& record : all) CHECK(journal.append({record}));
    journal.trim(6, 3);
  }
  all[3].entry.clear();
  CHECK(DrivenJournal(backend.make).opened().records == Records{all[3], all[5]});
}

TEST_CASE_TEMPLATE("random appends, trims and openings lose nothing", Backend, Local, Etcd) {
  const Backend backend;
  std::mt19937 random(1);
  Records all;
  Position entries_below = 0;
  Position events_below = 0;
  for (const int steps : {150, 10, 200, 0}) {
    DrivenJournal journal(backend.make);
    check_holds(journal.opened().records, all, entries_below, events_below);
    for (int step = 0; step < steps; ++step) {
      const Records records = make_records(all.size() + 1, all.size() + 1 + random() % 3,
                                           random() % 100 == 0 ? 300'000 : 1 + random() % 50);
      REQUIRE(journal.append(records));
      all.insert(all.end(), records.begin(), records.end());
      if (random() % 25 != 0) continue;
      entries_below += random() % (all.size() - entries_below + 1);
      events_below += random() % (all.size() - events_below + 1) / 8;
      journal.trim(entries_below, events_below);
    }
  }
}

}  // namespace
}  // namespace uf::test
