#pragma once

#include "router/catalog/rules.h"

// The checks that come before a write changes anything. Each throws the refusal.
namespace uf {

void check_key(std::string_view key);
void check_value(std::string_view value);
bool is_denied(const Settings& settings, std::string_view key);
void check_not_denied(const Settings& settings, std::string_view key);

// Once it has passed, room has been made, so the union must go ahead. Returns the node for the
// first key if all keys are new and it matters.
std::optional<NodeId> admit_union(const Settings& settings, const Catalog& catalog, Rules& rules,
                                  Placement& placement, Keys keys, Items found);

}  // namespace uf
