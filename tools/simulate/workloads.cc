#include "tools/simulate/workloads.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <random>
#include <span>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::simulate {
namespace {

// The standard's distributions differ between libraries; its engines do not.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  uint32_t below(size_t bound) { return static_cast<uint32_t>((engine_() >> 32) * bound >> 32); }
  double up_to_one() { return std::ldexp(static_cast<double>((engine_() >> 11) + 1), -53); }

  template <typename T>
  void shuffle(std::span<T> values) {
    // Drawing a batch of positions first lets the cache misses of its swaps overlap.
    std::array<uint32_t, 64> drawn{};
    for (size_t size = values.size(); size > 1;) {
      const size_t batch = std::min(drawn.size(), size - 1);
      for (size_t i = 0; i < batch; ++i) drawn[i] = below(size - i);
      for (size_t i = 0; i < batch; ++i) std::swap(values[--size], values[drawn[i]]);
    }
  }

 private:
  std::mt19937_64 engine_;
};

std::vector<uint32_t> numbers_below(uint64_t count) {
  std::vector<uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::vector<NodeId> even_origins(uint32_t items_per_node, size_t nodes) {
  std::vector<NodeId> origins;
  for (size_t node = 0; node < nodes; ++node) {
    origins.insert(origins.end(), items_per_node, static_cast<NodeId>(node));
  }
  return origins;
}

void add_random_tree(std::span<const uint32_t> items, Random& random, std::vector<Union>& unions) {
  for (size_t i = 1; i < items.size(); ++i) unions.emplace_back(items[i], items[random.below(i)]);
}

void scatter(std::vector<NodeId>& origins, double fraction, Random& random) {
  std::vector<uint32_t> scattered = numbers_below(origins.size());
  random.shuffle<uint32_t>(scattered);
  scattered.resize(static_cast<size_t>(fraction * static_cast<double>(origins.size())));
  std::vector<NodeId> nodes(scattered.size());
  for (size_t i = 0; i < scattered.size(); ++i) nodes[i] = origins[scattered[i]];
  random.shuffle<NodeId>(nodes);
  for (size_t i = 0; i < scattered.size(); ++i) origins[scattered[i]] = nodes[i];
}

Trace planted(uint32_t size, size_t nodes, double fraction, std::string_view order,
              Random& random) {
  Trace trace{even_origins(size, nodes), {}};
  scatter(trace.origins, fraction, random);
  std::vector<uint32_t> items = numbers_below(trace.origins.size());
  std::vector<std::span<uint32_t>> sets;
  for (size_t node = 0; node < nodes; ++node) {
    random.shuffle(sets.emplace_back(items.data() + node * size, size));
  }

  std::vector<Union>& unions = trace.unions;
  if (order == "random") {
    for (const auto set : sets) add_random_tree(set, random, unions);
    random.shuffle<Union>(unions);
  } else if (order == "doubling") {
    for (uint64_t step = 1; step < size; step *= 2) {
      const size_t level_start = unions.size();
      for (const auto set : sets) {
        for (uint64_t i = step; i < size; i += 2 * step) unions.emplace_back(set[i], set[i - step]);
      }
      random.shuffle(std::span(unions).subspan(level_start));
    }
  } else if (order == "grow") {
    for (const auto set : sets) {
      std::stable_partition(set.begin(), set.end(), [&](uint32_t item) {
        return index(trace.origins[item]) != item / size;
      });
      random.shuffle(set.subspan(std::min<size_t>(2, size)));
    }
    for (uint32_t i = 1; i < size; ++i) {
      for (const auto set : sets) unions.emplace_back(set[0], set[i]);
    }
  } else {
    fail("there is no order {}; choose random, doubling or grow", quote(order));
  }
  return trace;
}

Trace clusters(uint64_t count, size_t nodes, Random& random) {
  constexpr double kParetoShape = 1.3;
  const std::vector<uint32_t> items = numbers_below(count);
  const uint64_t largest = std::max<uint64_t>(1, count / (4 * nodes));
  Trace trace;
  for (std::span rest(items); !rest.empty();) {
    const auto drawn = static_cast<uint64_t>(std::pow(random.up_to_one(), -1 / kParetoShape));
    const auto size = std::min<uint64_t>({drawn, largest, rest.size()});
    add_random_tree(rest.first(size), random, trace.unions);
    rest = rest.subspan(size);
  }
  random.shuffle<Union>(trace.unions);
  for (const uint32_t item : items) trace.origins.push_back(static_cast<NodeId>(item % nodes));
  random.shuffle<NodeId>(trace.origins);
  return trace;
}

// The set starts on node 1 and takes an item from there at each power of two, all others from 0.
Trace dodge(uint32_t size, size_t nodes) {
  if (nodes < 2) fail("the dodge workload needs at least two nodes");
  Trace trace{even_origins(size, nodes), {}};
  uint32_t from_first = 0;
  uint32_t from_second = size + 1;
  for (uint32_t grown = 2; grown <= size / 2; ++grown) {
    trace.unions.emplace_back(std::has_single_bit(grown) ? from_second++ : from_first++, size);
  }
  return trace;
}

}  // namespace

Trace generate(std::string_view workload, uint64_t items, size_t nodes, uint64_t seed) {
  if (items < nodes || items > kMaxItems) {
    fail(ErrorKind::kLimit, "a workload on {} nodes has {} to {} items, not {}", nodes, nodes,
         kMaxItems, items);
  }
  Random random(seed);
  const auto size = static_cast<uint32_t>(items / nodes);
  if (workload == "clusters") return clusters(items, nodes, random);
  if (workload == "dodge") return dodge(size, nodes);
  const std::vector<std::string> words = split_at(workload, ':');
  if (words.size() != 3 || words[0] != "planted") {
    fail(
        "there is no workload {}; choose planted:FRACTION:ORDER (such as planted:0.05:random), "
        "clusters, dodge, adversary:epsilon, adversary:doubling or reference",
        quote(workload));
  }
  const double fraction = parse_decimal(words[1]).value_or(-1);
  if (!(fraction >= 0 && fraction <= 1))
    fail("the fraction {} is not between 0 and 1", quote(words[1]));
  return planted(size, nodes, fraction, words[2], random);
}

}  // namespace uf::simulate
