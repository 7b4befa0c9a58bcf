#include "tools/output/sorted_sets.h"

#include <uf/limits.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "libuf/base/check.h"
#include "libuf/base/prefetch.h"
#include "libuf/base/text.h"

namespace uf::output {
namespace {

constexpr size_t kLookupSets = 256;
constexpr size_t kPrefetchRows = 16;

std::string_view without_sign(std::string_view key) {
  return key.substr(key.starts_with('-') ? 1 : 0);
}

bool is_integer(std::string_view key) {
  key = without_sign(key);
  return !key.empty() && std::ranges::all_of(key, [](char c) { return c >= '0' && c <= '9'; });
}

std::string_view magnitude(std::string_view key) {
  return key.substr(std::min(key.find_first_not_of("-0"), key.size() - 1));
}

// Rises with the number, and stops rising at 2^63 either side of 0.
uint64_t integer_rank(std::string_view key) {
  constexpr uint64_t kZero = uint64_t{1} << 63;
  const uint64_t size = std::min(parse_unsigned(without_sign(key)).value_or(kZero), kZero - 1);
  return key.starts_with('-') ? kZero - size : kZero + size;
}

// For integers of one rank. Equal numbers, such as 007 and 7, go by their bytes.
bool integer_less(std::string_view a, std::string_view b) {
  const std::string_view x = magnitude(a);
  const std::string_view y = magnitude(b);
  if (x == y) return a < b;
  return (std::tuple(x.size(), x) < std::tuple(y.size(), y)) != a.starts_with('-');
}

uint64_t bytes_rank(std::string_view key) {
  uint64_t rank = 0;
  for (size_t i = 0; i < sizeof rank; ++i)
    rank = rank << 8 | (i < key.size() ? static_cast<uint8_t>(key[i]) : 0);
  return rank;
}

}  // namespace

void SortedSets::add(std::string_view key, std::string_view set) {
  UF_CHECK(key.size() <= kMaxKeyBytes);
  entries_.push_back({0, keys_.size(), key.size(), kNoItem});
  keys_ += key;
  all_integers_ = all_integers_ && is_integer(key);
  pending_sets_.resize(kLookupSets);
  pending_sets_[pending_] = set;
  if (++pending_ == kLookupSets) label_pending();
}

void SortedSets::label_pending() {
  const std::vector<std::string_view> labels(pending_sets_.begin(),
                                             pending_sets_.begin() + pending_);
  std::array<ItemId, kLookupSets> ids{};
  sets_.intern_all(labels, std::span(ids).first(pending_));
  for (size_t i = 0; i < pending_; ++i) entries_[entries_.size() - pending_ + i].set = ids[i];
  pending_ = 0;
}

void SortedSets::sort() {
  // Keys often share a prefix, such as "customer:", that would make all ranks equal.
  std::string_view shared = entries_.empty() ? "" : key(entries_[0]);
  for (const Entry& entry : entries_) {
    shared = {shared.begin(), std::ranges::mismatch(shared, key(entry)).in1};
  }
  for (Entry& entry : entries_) {
    entry.rank =
        all_integers_ ? integer_rank(key(entry)) : bytes_rank(key(entry).substr(shared.size()));
  }
  std::ranges::sort(entries_, [&](const Entry& a, const Entry& b) {
    if (a.rank != b.rank) return a.rank < b.rank;
    return all_integers_ ? integer_less(key(a), key(b)) : key(a) < key(b);
  });
}

void SortedSets::write(SetWriter& writer) {
  label_pending();
  sort();
  std::vector<std::string_view> names(sets_.id_limit());
  for (size_t i = 0; i < entries_.size(); ++i) {
    if (i + 2 * kPrefetchRows < entries_.size()) {
      const Entry& later = entries_[i + 2 * kPrefetchRows];
      prefetch_memory(key(later).data());
      prefetch_memory(&names[index(later.set)]);
      prefetch_memory(names[index(entries_[i + kPrefetchRows].set)].data());
    }
    const Entry& entry = entries_[i];
    if (i > 0 && key(entry) == key(entries_[i - 1])) continue;
    std::string_view& name = names[index(entry.set)];
    if (name.empty()) name = key(entry);
    writer.write(key(entry), name);
  }
}

}  // namespace uf::output
