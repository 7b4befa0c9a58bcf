#include "libuf/placement/placement.h"

#include "libuf/base/prefetch.h"
#include "libuf/placement/engine.h"

namespace uf {

Placement::Placement(const PlacementOptions& options, const PlacementProgress& progress)
    : engine_(std::make_unique<Engine>(options, progress)) {}
Placement::Placement(Placement&&) noexcept = default;
Placement& Placement::operator=(Placement&&) noexcept = default;
Placement::~Placement() = default;

void Placement::add(SetId set, NodeId node) { engine_->add(set, node); }

NodeId Placement::grow(SetId set, uint32_t count, NodeId fallback) {
  return engine_->grow(set, count, fallback);
}

void Placement::merge(SetId into, SetId from) { engine_->merge(into, from); }

std::optional<NodeId> Placement::make_room(std::span<const SetId> sets, uint32_t newcomers) {
  return engine_->make_room(sets, newcomers);
}

void Placement::remove(SetId set, NodeId origin) { engine_->remove(set, origin); }

void Placement::split(SetId set, SetId new_set, std::span<const NodeId> origins, NodeId preferred) {
  engine_->split(set, new_set, origins, preferred);
}

void Placement::restore(SetId set, placement::OriginCounts origins, std::optional<NodeId> home,
                        NodeId preferred) {
  engine_->restore(set, origins, home, preferred);
}

void Placement::restore_spread(SetId set, placement::OriginCounts origins) {
  engine_->restore(set, origins, std::nullopt, std::nullopt);
}

void Placement::restore_absent(NodeId node, const AbsentLoad& load) {
  engine_->restore_absent(node, load);
}

void Placement::leave_out(SetId set) { engine_->leave_out(set); }

void Placement::bring_in(SetId set, NodeId node, placement::OriginCounts origins) {
  engine_->bring_in(set, node, origins);
}

uint64_t Placement::items_to_shed(NodeId node) const { return engine_->items_to_shed(node); }

size_t Placement::shed(NodeId node, size_t most_sets) { return engine_->shed(node, most_sets); }

void Placement::stop_evening_out(NodeId node) {
  engine_->shedding_goals_[index(node)] = Engine::Goal::kCapacity;
}

void Placement::repair() { engine_->repair(); }
void Placement::fill_new_node() { engine_->fill_new_node(); }
void Placement::rebalance() { engine_->rebalance(); }
void Placement::set_options(const PlacementOptions& options) { engine_->set_options(options); }

std::vector<SetId>& Placement::moved_sets() { return engine_->moved_sets_; }
std::optional<NodeId> Placement::home(SetId set) const { return engine_->layout_.home(set); }

bool Placement::has_room(NodeId node) const {
  return engine_->layout_.is_active_node(node) &&
         (load(node) < engine_->next_capacity_ || engine_->fits(node, 1));
}

uint64_t Placement::load(NodeId node) const { return engine_->layout_.full_load(node); }

uint64_t Placement::absent_load(NodeId node) const { return engine_->layout_.absent_load(node); }

uint64_t Placement::large_set_size() const { return engine_->large_set_size(); }
void Placement::prefetch(SetId set) const { prefetch_memory(&engine_->sets()[set]); }
uint64_t Placement::items() const { return engine_->items_; }
uint64_t Placement::capacity() const { return engine_->capacity_; }
const std::vector<SetId>& Placement::spread_sets() const { return engine_->spread_; }

std::vector<placement::OriginCount> Placement::origins(SetId set) const {
  const placement::OriginCounts origins = engine_->sets().origins(set);
  return {origins.begin(), origins.end()};
}

uint64_t Placement::lower_bound() const { return engine_->strays(); }

const PlacementProgress& Placement::progress() const { return engine_->progress_; }

}  // namespace uf
