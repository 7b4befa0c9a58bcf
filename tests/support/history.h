#pragma once

#include <uf/reply.h>

#include <optional>
#include <string>
#include <vector>

namespace uf::test {

// One command as a client saw it. The times are ticks of one counter that all clients share.
struct Operation {
  std::vector<std::string> words;
  std::optional<Reply>
      reply;  // Nothing if the outcome is unknown: it may happen at any later time.
  uint64_t start = 0;
  uint64_t end = 0;
};

// All operations on some keys, none of which existed before or met any other key.
using History = std::vector<Operation>;
inline constexpr size_t kMaxHistoryLength = 128;

// Whether some order of the operations that respects their times gives these replies on a plain
// model of the store. Errors are compared without their messages.
bool is_linearizable(History history, bool keeps_edges = false);

std::string describe(const History& history);  // A line for each operation.

}  // namespace uf::test
