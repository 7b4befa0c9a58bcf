#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace uf {

// Online k-way partitioning: numbers, each 1 at first, lie in bins of limited capacity, and are
// added together two at a time. Each sum has to lie in one bin, and as little as possible should
// move. This is section 7.2 of Henzinger, Neumann and Schmid, "Efficient Distributed Workload
// (Re-)Embedding", solved by the store's own placement policies, in memory.
//
// The ones are called units and numbered from 0. A number is known by any unit in it.
// Not thread-safe. A wrong argument throws uf::Error and changes nothing.
class Partitioner {
 public:
  struct Options {
    double epsilon = 0.1;  // A bin holds ceil((1 + epsilon) * units / bins).
    std::string policy = "adaptive";
  };

  struct Move {
    uint32_t unit;    // One unit of the number that moves.
    uint32_t amount;  // The number itself.
    uint32_t to;      // Its new bin.
  };

  // Unit u starts in bin u * bins / units, rounded down. There are 1 to 256 bins.
  Partitioner(uint32_t units, uint32_t bins);
  Partitioner(uint32_t units, uint32_t bins, const Options& options);
  Partitioner(Partitioner&&) noexcept;
  Partitioner& operator=(Partitioner&&) noexcept;
  ~Partitioner();

  // Adds the numbers that hold these units, if they differ. Returns the moves that this takes, of
  // the two as they were and of any others that make way. Throws with ErrorKind::kCapacity if no
  // room is found for the sum.
  std::vector<Move> add(uint32_t first_unit, uint32_t second_unit);

  uint32_t value(uint32_t unit) const;  // The number that holds the unit.
  uint32_t bin(uint32_t unit) const;
  uint64_t load(uint32_t bin) const;
  uint64_t capacity() const;
  uint64_t moved() const;  // The sum of all amounts moved so far.

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace uf
