#include "router/mover/move_queues.h"

namespace uf {

void MoveQueues::count(Route route, int change) {
  net_arrivals_[index(route.first)] -= change;
  net_arrivals_[index(route.second)] += change;
  size_ += change;
}

void MoveQueues::add(ItemId item, NodeId to, bool filler) {
  const Route route(catalog_.info(item).location, to);
  queues_[route].push_back({item, filler});
  count(route, 1);
}

void MoveQueues::put_back(const Move& move) {
  queues_[{move.from, move.to}].push_front({move.item, move.filler});
  count({move.from, move.to}, 1);
}

void MoveQueues::postpone(const Move& move) {
  if (!still_wanted(move)) return;
  catalog_.refresh(move.item);
  catalog_.mark(move.item);
}

void MoveQueues::give_up() {
  for (const auto& [route, queue] : queues_) {
    for (const Waiting& waiting : queue) catalog_.mark(waiting.item);
  }
  queues_.clear();
  net_arrivals_ = {};
  size_ = 0;
}

bool MoveQueues::is_open(Route route) const {
  return !loads_.is_down(route.first) && !loads_.is_down(route.second);
}

// An item whose move is off still owes this sweep an up-to-date record.
bool MoveQueues::still_wanted(const Move& move) {
  if (!catalog_.forest().contains(move.item) || catalog_.forest().birth(move.item) != move.birth)
    return false;
  const std::optional<NodeId> home = placement_.home(catalog_.set_of(move.item));
  const ItemInfo& info = catalog_.info(move.item);
  if (info.location == move.from && (home ? home == move.to : move.filler)) return true;
  catalog_.refresh(move.item);
  if (home && home != info.location) catalog_.mark(move.item);
  return false;
}

// Spends budget on the queue's next entry. True if that was a move to make.
bool MoveQueues::take(Route route, std::vector<Move>& chunk, Budget& budget) {
  std::deque<Waiting>& queue = queues_[route];
  if (queue.empty()) return false;
  const auto [item, filler] = queue.front();
  queue.pop_front();
  count(route, -1);
  --budget.items;
  const Move move{item, catalog_.forest().birth(item), route.first, route.second, filler};
  if (!still_wanted(move)) return false;
  budget.bytes -= static_cast<int64_t>(most_bytes_in(catalog_.info(item).size_class));
  chunk.push_back(move);
  return true;
}

std::vector<Move> MoveQueues::next_chunk(Budget budget) {
  if (std::exchange(next_chunk_is_least_, false)) budget.items = 1;
  std::erase_if(queues_, [](const auto& queue) { return queue.second.empty(); });
  const auto has_budget = [&] { return budget.items > 0 && budget.bytes > 0; };
  std::vector<Move> chunk;
  std::array<int64_t, kMaxNodes> room{};
  for (const NodeId node : loads_.active()) {
    room[index(node)] = static_cast<int64_t>(loads_.capacity(node) - loads_.count(node));
  }
  // A departure frees room for another queue, so the queues are gone through until none advances.
  for (int64_t before = 0; std::exchange(before, budget.items) != budget.items;) {
    for (auto& [route, queue] : queues_) {
      while (!queue.empty() && room[index(route.second)] > 0 && has_budget() && is_open(route)) {
        if (!take(route, chunk, budget)) continue;
        ++room[index(route.first)];
        --room[index(route.second)];
      }
    }
  }
  if (!chunk.empty() || !has_budget()) return chunk;
  const std::vector<Route> cycle = find_cycle();
  for (bool whole_turn = !cycle.empty(); whole_turn && has_budget();) {
    for (const Route& route : cycle) whole_turn &= take(route, chunk, budget);
    cycles_turned_ += whole_turn;
  }
  return chunk;
}

std::vector<MoveQueues::Route> MoveQueues::find_cycle() const {
  std::vector<Route> routes;
  for (const auto& [route, queue] : queues_) {
    if (!queue.empty() && is_open(route)) routes.push_back(route);
  }
  // Once no route ends in a dead end, any walk along them runs into a cycle.
  for (size_t dead_ends = 1; dead_ends > 0;) {
    std::bitset<kMaxNodes> sends;
    for (const Route& route : routes) sends.set(index(route.first));
    dead_ends = std::erase_if(routes, [&](Route route) { return !sends[index(route.second)]; });
  }
  if (routes.empty()) return {};
  std::vector<Route> walk = {routes[0]};
  while (true) {
    const NodeId at = walk.back().second;
    if (const auto start = std::ranges::find(walk, at, &Route::first); start != walk.end())
      return {start, walk.end()};
    walk.push_back(*std::ranges::find(routes, at, &Route::first));
  }
}

void MoveQueues::keep_feasible(std::vector<Move>& chunk) {
  std::ranges::sort(chunk, {}, &Move::item);
  const auto same_item = [](const Move& a, const Move& b) { return a.item == b.item; };
  chunk.erase(std::unique(chunk.begin(), chunk.end(), same_item), chunk.end());
  std::erase_if(chunk, [&](const Move& move) { return !still_wanted(move); });
  std::array<int64_t, kMaxNodes> gain{};
  for (const Move& move : chunk) {
    --gain[index(move.from)];
    ++gain[index(move.to)];
  }
  const auto overfills = [&](const Move& move) {
    int64_t& gained = gain[index(move.to)];
    if (gained <= 0 || loads_.count(move.to) + gained <= loads_.capacity(move.to)) return false;
    --gained;
    ++gain[index(move.from)];
    put_back(move);
    return true;
  };
  while (std::erase_if(chunk, overfills) > 0) {
  }
}

}  // namespace uf
