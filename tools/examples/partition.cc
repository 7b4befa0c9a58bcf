// Online k-way partitioning. Twelve tasks run on three machines that hold five each. As tasks turn
// out to work together, their groups are joined, and each group has to run on one machine.

#include <uf/partitioner.h>

#include <iostream>

int main() {
  uf::Partitioner machines(12, 3, {.epsilon = 0.25});
  const std::vector<std::pair<uint32_t, uint32_t>> partners = {
      {0, 1}, {4, 5}, {8, 9}, {1, 6}, {2, 6}, {5, 11}, {4, 7}, {3, 10}, {9, 10}};

  for (const auto& [first, second] : partners) {
    for (const uf::Partitioner::Move& move : machines.add(first, second)) {
      std::cout << "joining " << first << " and " << second << ": task " << move.unit
                << "'s group of " << move.amount << " moves to machine " << move.to << '\n';
    }
  }
  for (uint32_t machine = 0; machine < 3; ++machine) {
    std::cout << "machine " << machine << " runs " << machines.load(machine) << " tasks\n";
  }
  std::cout << machines.moved() << " moves in all\n";
}
