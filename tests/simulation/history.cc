#include "tests/simulation/history.h"

#include <algorithm>
#include <set>
#include <span>

namespace uf::simulation {
namespace {

// What the writes since the last settling may have done.
struct Unsettled {
  std::set<std::string> named;
  std::set<std::string> erased;
  std::set<std::string> separated;
  std::set<std::pair<std::string, std::string>> values;

  void add(const Line& line, const Model& before) {
    if (line[0] == "UF.RETRACT" || line[0] == "UF.DETACH" || line[0] == "UF.DELSET") {
      const Line members = before.members(line[1]);
      separated.insert(members.begin(), members.end());
      if (line[0] == "UF.DELSET") erased.insert(members.begin(), members.end());
    }
    named.insert(line.begin() + 1, line.end());
    if (line[0] == "DEL") erased.insert(line.begin() + 1, line.end());
    if (line[0] == "DEL" || line[0] == "UF.SPLIT") separated.insert(line.begin() + 1, line.end());
    for (size_t i = 1; i + 1 < line.size(); i += 2) values.emplace(line[i], line[i + 1]);
  }

  void check_value(const std::string& key, const std::optional<std::string>& settled,
                   const std::optional<std::string>& found) const {
    if (found == settled || (found ? values.contains({key, *found}) : erased.contains(key))) return;
    violated("after the rebuild {} has the value {}, but was settled with {}", key,
             found.value_or("nil"), settled.value_or("nil"));
  }
};

}  // namespace

void Term::reveal(Extent extent) {
  revealed = {std::max(revealed.writes, extent.writes),
              std::max(revealed.end_of_feed, extent.end_of_feed)};
  if (!survived) return;
  if (revealed.writes > survived->writes) {
    violated("a reply revealed write {}, {}, which is lost", revealed.writes,
             text_of(writes[revealed.writes - 1].request[0]));
  }
  if (revealed.end_of_feed > survived->end_of_feed) violated("the feed revealed a lost event");
}

History::History(World& world, Model first) : world_(world), base_(std::move(first)) {
  latest_->model = base_;
}

Model History::replay(size_t writes) const {
  Model model = base_;
  for (const Term::Write& write : std::span(latest_->writes).first(writes)) {
    for (const Line& line : write.request) model.run(line);
  }
  return model;
}

std::shared_ptr<Term> History::begin_term(Position end) {
  const auto next = std::make_shared<Term>(Term{latest_->model, latest_->writes});
  if (rebuilding_) return latest_ = next;

  std::erase_if(next->writes, [&](const Term::Write& write) { return write.position > end; });
  world_.trace("a term begins after position {}, with {} of {} writes", end, next->writes.size(),
               latest_->writes.size());
  if (next->writes.size() < latest_->writes.size()) {
    world_.coverage.hit(Path::kWritesLost);
    next->model = replay(next->writes.size());
  }
  latest_->survived = {next->writes.size(), next->model.end_of_feed()};
  latest_->reveal({});
  next->revealed = latest_->revealed;
  capacities_.erase(capacities_.upper_bound(end), capacities_.end());
  return latest_ = next;
}

void History::note_capacity(Position position, uint64_t capacity) {
  uint64_t& highest = capacities_[position];
  highest = std::max(highest, capacity);
}

uint64_t History::highest_capacity(Position after, Position through) const {
  if (rebuilding_) return UINT64_MAX;  // Finishing interrupted moves comes before the capacity.
  uint64_t highest = 0;
  for (auto at = capacities_.upper_bound(after); at != capacities_.upper_bound(through); ++at)
    highest = std::max(highest, at->second);
  return highest;
}

void History::lose_journal() {
  rebuilding_ = true;
  capacities_.clear();
}

void History::adopt(Model found, bool must_be_exact) {
  if (!must_be_exact) {
    check_nothing_settled_is_lost(found);
  } else if (const std::string difference = latest_->model.difference(found); !difference.empty()) {
    violated("after the rebuild of a settled store, {}", difference);
  }
  found.forbidden = latest_->model.forbidden;  // No command lists them, but the last audit does.
  base_ = found;
  *latest_ = {std::move(found)};
  settled_writes_ = 0;
  rebuilding_ = false;
}

void History::check_nothing_settled_is_lost(const Model& found) const {
  const Model settled = replay(settled_writes_);
  Unsettled since;
  Model later = settled;
  for (const Term::Write& write : std::span(latest_->writes).subspan(settled_writes_)) {
    for (const Line& line : write.request) {
      since.add(line, later);
      later.run(line);
    }
  }

  for (const auto& [key, item] : settled.items) {
    if (!found.items.contains(key) && !since.erased.contains(key))
      violated("the rebuild lost the settled key {}", key);
    if (since.separated.contains(key)) continue;
    for (const std::string& partner : settled.members(key)) {
      if (!since.separated.contains(partner) && found.items.contains(partner) &&
          found.items.at(partner).set != found.items.at(key).set) {
        violated("the rebuild parted {} and {}, whose union was settled", key, partner);
      }
    }
  }
  for (const auto& [key, item] : found.items) {
    const auto before = settled.items.find(key);
    if (before == settled.items.end() && !since.named.contains(key))
      violated("the rebuild brought back {}, whose deletion was settled", key);
    since.check_value(key, before == settled.items.end() ? std::nullopt : before->second.value,
                      item.value);
  }

  const auto entry = [](const Model& model, const std::string& key) {
    return model.index.contains(key) ? std::optional(model.index.at(key)) : std::nullopt;
  };
  for (const Model* model : {&settled, &found}) {
    for (const auto& [key, value] : model->index)
      since.check_value(key, entry(settled, key), entry(found, key));
  }
}

}  // namespace uf::simulation
