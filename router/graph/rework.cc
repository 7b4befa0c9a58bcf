#include "router/graph/rework.h"

namespace uf {
namespace {

void mark_for_mending(Catalog& catalog, SetId set) {
  const ItemId oldest = catalog.forest().oldest(set);
  if (catalog.forest().size(set) == 1)
    return catalog.write_edges(Effect::Kind::kSetEdges, oldest, "");
  std::string mark;
  EdgeListWriter(mark).add({kNeedsMending});
  catalog.write_edges(Effect::Kind::kAddEdges, oldest, mark);
}

// One entry has to hold it all, and a node has to take its share of that in one frame.
Job<> check_size(const Rework& rework, const GraphWiring& with, Pace& pace) {
  constexpr size_t kMostShareBytes = kMaxFrameBytes / 4 * 3;
  constexpr size_t kBytesPerEffect = 16;
  const Catalog& catalog = with.catalog;
  size_t effect_bytes = 0;
  size_t event_bytes = 0;
  for (const Rework::ListWrite& one : rework.lists)
    effect_bytes += kBytesPerEffect + one.list.size();
  auto part_end = rework.part_ends.begin();
  for (size_t i = 0; i < rework.leaving.size() + rework.erased.size(); ++i) {
    const bool is_erased = i >= rework.leaving.size();
    const ItemId item = is_erased ? rework.erased[i - rework.leaving.size()] : rework.leaving[i];
    const size_t key_bytes = catalog.keys().key(item).size();
    effect_bytes += 2 * (kBytesPerEffect + catalog.forbidden(item).size()) + key_bytes;
    event_bytes += key_bytes;
    if (is_erased || i + 1 == *part_end) event_bytes += catalog.name(catalog.set_of(item)).size();
    if (!is_erased && i + 1 == *part_end) ++part_end;
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
  }
  const size_t most = std::min(kMostShareBytes, with.tuning.command_bytes);
  if (std::max(effect_bytes, event_bytes) <= most) co_return;
  fail(ErrorKind::kLimit,
       "this change would take {} MiB in the journal, but one may take {}; "
       "split or delete fewer keys at once",
       (std::max(effect_bytes, event_bytes) >> 20) + 1, most >> 20);
}

Job<> write(Rework& rework, const GraphWiring& with, Pace& pace) {
  for (; !rework.lists.empty(); rework.lists.pop_front()) {
    const Rework::ListWrite& one = rework.lists.front();
    with.catalog.write_edges(one.kind, one.item, one.list);
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
  }
  size_t begin = 0;
  for (const size_t end : rework.part_ends) {
    const Items part = Items(rework.leaving).subspan(begin, end - begin);
    const bool is_unmended = std::ranges::count(rework.unmended, with.catalog.set_of(part[0])) > 0;
    co_await with.editor.split(part, pace);
    if (is_unmended) mark_for_mending(with.catalog, with.catalog.set_of(part[0]));
    begin = end;
  }
  for (const ItemId item : rework.erased) {
    with.editor.erase(item);
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
  }
  for (const SetId set : rework.unmended) {
    if (with.catalog.forest().is_set(set)) mark_for_mending(with.catalog, set);
  }
  if (!rework.only_mends) ++with.counts.reworks;
}

}  // namespace

Job<> carry_out(Rework& rework, const GraphWiring& with, Pace& pace) {
  if (rework.size() == 0) co_return;
  co_await check_size(rework, with, pace);
  if (pace.is_unbroken() || rework.size() <= with.tuning.largest_eager_rework) {
    Pace unbroken = Pace::unbroken();
    write(rework, with, unbroken).run_unbroken();
    with.commits.note_client_write();
    co_return;
  }
  Pace short_steps(with.tuning.step_items);
  co_await with.jobs.take_sole_charge();
  co_await write(rework, with, short_steps);
  co_await with.jobs.commit_and_hand_back();
}

}  // namespace uf
