#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// What ufctl reads out of the JSON that UF.STATUS gives.
namespace uf::ctl {

// The report for people, as lines.
std::string status_report(std::string_view status_json);

struct MoveCounts {
  uint64_t done = 0;
  uint64_t pending = 0;
};
MoveCounts move_counts(std::string_view status_json);

struct ReplicaStatus {
  std::string state;
  std::string problem;
  uint64_t items = 0;
};
std::optional<ReplicaStatus> replica_status(std::string_view status_json, std::string_view address);

}  // namespace uf::ctl
