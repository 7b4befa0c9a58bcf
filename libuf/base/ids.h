#pragma once

#include <cstdint>

namespace uf {

// Slots in the router's arrays. They are dense, reused after a deletion, and never stored.
enum class ItemId : uint32_t {};
enum class SetId : uint32_t {};
inline constexpr ItemId kNoItem{UINT32_MAX};
inline constexpr SetId kNoSet{UINT32_MAX};

enum class NodeId : uint8_t {};

constexpr uint32_t index(ItemId id) { return static_cast<uint32_t>(id); }
constexpr uint32_t index(SetId id) { return static_cast<uint32_t>(id); }
constexpr uint32_t index(NodeId id) { return static_cast<uint32_t>(id); }

// Stored identities, drawn from one counter and never reused. An item is known by its birth, which
// also gives its age, and a set by its tag.
using Birth = uint64_t;
using Tag = uint64_t;

// Counts journal entries from 1.
using Position = uint64_t;
// Rises each time a router takes charge of the store.
using Epoch = uint64_t;

}  // namespace uf
