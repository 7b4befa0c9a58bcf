// How a hold gets its members' edge lists, and keeps them up to date.

#include "router/graph/hold.h"
#include "router/graph/mending.h"

namespace uf {
namespace {

constexpr size_t kBytesPerEdge = 16;  // In a search for a path.

}  // namespace

// A page of a set that needs mending would lack edges. So all of it is read, if that is possible.
Job<> Hold::load_edges() {
  const size_t bytes_before = bytes_;
  co_await read_edges();
  if (wants_.only_page && !marked_for_mending_.empty() &&
      with_.catalog.forest().size(sets_[0]) - 1 <= with_.tuning.most_set_edges) {
    const std::optional<Needs::Page> page = std::exchange(wants_.only_page, std::nullopt);
    bytes_ = bytes_before;
    co_await read_edges();
    if (has_refusals()) {
      refusals_.clear();
      wants_.only_page = page;
      bytes_ = bytes_before;
      co_await read_edges();
    }
  }
  if (!wants_.only_page) co_await mend();
}

Job<> Hold::read_edges() {
  rows_.clear();
  reads_.clear();
  edge_counts_.clear();
  for (const SetId set : sets_to_load_) {
    if (!is_refused(set)) co_await add_rows(set);
  }
  if (sets_.size() > 1) std::ranges::sort(rows_, {}, &Row::birth);
  const size_t count = with_.tuning.edge_lookup_items;
  for (size_t first = 0; first < rows_.size(); first += count)
    co_await read_rows(std::span(rows_).subspan(first, std::min(count, rows_.size() - first)));
}

// A key that is alone has no edges, so no node is asked.
Job<> Hold::add_rows(SetId set) {
  const Forest& forest = with_.catalog.forest();
  std::vector<ItemId> items;
  if (const std::optional<Needs::Page> page = wants_.only_page) {
    with_.catalog.page_of_members(set, page->from, page->count, items);
  } else {
    co_await list_members(set, items);
  }
  if (rows_.empty()) rows_.reserve(items.size());
  for (const ItemId item : items) {
    rows_.push_back({forest.birth(item), item, forest.size(set) == 1, {}});
    if (pace_.step_ends_after(1)) co_yield Progress::kBusy;
  }
}

Job<> Hold::read_rows(std::span<Row> rows) {
  while (true) {
    std::vector<ItemId> wanted;
    for (const Row& row : rows) {
      if (!row.is_loaded && (refusals_.empty() || !is_refused(with_.catalog.set_of(row.item))))
        wanted.push_back(row.item);
    }
    if (wanted.empty()) co_return;
    const EdgeRead& read =
        reads_.emplace_back(with_.catalog, with_.commits, wanted, with_.tuning.request_bytes,
                            with_.tuning.read_patience);
    with_.counts.edge_reads += read.batch().node_count();
    while (read.batch().is_waiting()) co_yield Progress::kWaiting;
    if (!read.batch().failure().empty()) throw Error::parse(read.batch().failure());
    std::vector<Row*> answered;
    read.visit([&](Birth birth, std::string_view list) {
      answered.push_back(&*std::ranges::lower_bound(rows, birth, {}, &Row::birth));
      answered.back()->edges = list;
    });
    if (answered.empty())
      fail(ErrorKind::kUnavailable, "a node sent none of the edges that it was asked for");
    for (Row* row : answered) {
      if (pace_.step_ends_after(1 + check_row(*row))) co_yield Progress::kBusy;
    }
  }
}

// The row counts as loaded unless it takes its set past a limit. Returns the number of its edges.
size_t Hold::check_row(Row& row) {
  const SetId set = with_.catalog.set_of(row.item);
  size_t count = 0;
  for (EdgeListReader reader(row.edges); const ListedEdge* edge = reader.next();)
    edge->older == kNeedsMending ? void(marked_for_mending_.insert(set)) : void(++count);
  bytes_ += row.edges.size() + count * kBytesPerEdge;
  const size_t in_set = edge_counts_[set] += count;
  if (!wants_.only_page && in_set > with_.tuning.most_set_edges) {
    refuse(set, fmt::format("has more than the {} edges that this command can read",
                            with_.tuning.most_set_edges));
  } else if (!wants_.only_page && row.edges.size() >= kFullEdgeListBytes) {
    refuse(set, fmt::format("has a key with more than the {} MiB of edges that can be kept",
                            kFullEdgeListBytes >> 20));
  } else if (count > 0 && bytes_ > with_.tuning.command_bytes) {
    refuse(set, "");
  } else {
    row.is_loaded = true;
  }
  return count;
}

Job<> Hold::mend() {
  const Forest& forest = with_.catalog.forest();
  Rework rework{.only_mends = true};
  for (const SetId set : sets_to_load_) {
    const bool is_due = with_.awaits_mending(set);
    if (is_due && forest.size(set) == 1) {  // A rebuild may have left it with an edge.
      rework.lists.push_back({Effect::Kind::kSetEdges, forest.oldest(set), ""});
    } else if (is_due || (marked_for_mending_.contains(set) && !is_refused(set))) {
      co_await plan_mending(*this, set, Leavers(), rework);
    }
  }
  for (const Rework::ListWrite& write : rework.lists) {
    if (wants_.only_unmended) break;  // Nobody will read them.
    follow({.kind = write.kind, .item = {forest.birth(write.item)}, .edges = write.list});
    if (pace_.step_ends_after(1)) co_yield Progress::kBusy;
  }
  co_await carry_out(rework, with_, pace_);
  for (const SetId set : sets_to_load_) {
    if (with_.awaits_mending(set) && !with_.rules.is_small(set))
      with_.mended_early.insert(forest.tag(set));
  }
}

void Hold::begin_transaction() { pace_ = Pace::unbroken(); }

void Hold::follow(const Effect& edges_written) {
  const Birth birth = edges_written.item.birth;
  auto written = written_.find(birth);
  if (written == written_.end()) {
    const std::optional<std::string_view> before = edges_of(birth);
    if (!before) return;
    written = written_.emplace(birth, Written{std::string(*before)}).first;
  }
  if (edges_written.kind == Effect::Kind::kSetEdges) written->second = {};
  written->second.added.emplace_back(edges_written.edges);
}

std::optional<std::string_view> Hold::edges_of(Birth birth) {
  if (const auto found = written_.find(birth); found != written_.end()) {
    Written& written = found->second;
    std::vector<ListedEdge> added;
    for (const std::string& list : written.added) append_edges(list, added);
    if (!added.empty()) written.list = with_edges(written.list, added);
    written.added.clear();
    return written.list;
  }
  const auto row = std::ranges::lower_bound(rows_, birth, {}, &Row::birth);
  if (row != rows_.end() && row->birth == birth)
    return row->is_loaded ? std::optional(row->edges) : std::nullopt;
  if (wants_.edges && birth >= first_later_birth_) return "";
  return {};
}

Job<std::optional<SetGraph>> Hold::graph_of(SetId set) {
  const Forest& forest = with_.catalog.forest();
  if (with_.catalog.has_absent_members(set) || is_refused(set)) co_return std::nullopt;
  // All other clients wait for a transaction, which may ask for one large graph many times.
  if (unbroken_work_ > 2 * with_.tuning.most_set_edges) co_return std::nullopt;
  SetGraph graph;
  graph.items.reserve(forest.size(set));
  graph.births.reserve(forest.size(set));
  graph.lists.reserve(forest.size(set));
  co_await list_members(set, graph.items);
  for (const ItemId item : graph.items) {
    const std::optional<std::string_view> list = edges_of(forest.birth(item));
    if (!list) co_return std::nullopt;
    graph.births.push_back(forest.birth(item));
    graph.lists.push_back(*list);
    if (is_in_transaction()) unbroken_work_ += 1 + list->size() / kBytesPerEdge;
    if (pace_.step_ends_after(1)) co_yield Progress::kBusy;
  }
  co_return std::move(graph);
}

}  // namespace uf
