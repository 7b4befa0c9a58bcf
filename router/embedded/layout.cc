#include "router/embedded/layout.h"

#include <uf/limits.h>

#include "libuf/base/check.h"
#include "libuf/base/system_failure.h"
#include "libuf/disk/directory_label.h"

namespace uf {

StoreLayout StoreLayout::open(const std::filesystem::path& directory, std::optional<uint64_t> nodes,
                              bool replicated) try {
  constexpr uint64_t kDefaultNodes = 4;
  if (nodes && (*nodes == 0 || *nodes > kMaxNodes)) {
    fail(ErrorKind::kLimit, "a cluster has 1 to {} nodes, not {}", kMaxNodes, *nodes);
  }
  if (has_label(directory)) {
    fail("{} belongs to one server, not to a whole store; use --connect, or the directory above",
         directory.string());
  }
  StoreLayout layout{directory / "router", directory / "etcd"};
  if (!replicated && std::filesystem::exists(layout.etcd)) {
    fail("the store in {} is replicated; run it with ufctl up --ha, and use --connect",
         directory.string());
  }
  const auto replica_directory = [&](size_t id) {
    return directory / fmt::format("replica-{}", id);
  };
  const auto node_directory = [&](size_t id) { return directory / fmt::format("node-{}", id); };
  uint64_t found = 0;  // A missing one in between is for the router to report.
  for (size_t id = 0; id < kMaxNodes; ++id) {
    if (std::filesystem::exists(node_directory(id)) ||
        std::filesystem::exists(replica_directory(id)))
      found = id + 1;
  }
  if (found != 0 && nodes && *nodes != found) {
    fail(
        "the store in {} has {} nodes, not {}; leave --nodes out, or back it up and restore it "
        "into a new store",
        directory.string(), found, *nodes);
  }
  for (size_t id = 0; id < (found != 0 ? found : nodes.value_or(kDefaultNodes)); ++id) {
    layout.nodes.push_back(node_directory(id));
    if (replicated) layout.replicas.push_back(replica_directory(id));
  }
  std::filesystem::create_directories(layout.nodes.back());  // That fixes their number in one step.
  return layout;
} catch (const std::filesystem::filesystem_error& error) {
  throw system_failure("cannot use " + directory.string(), error.code().value());
}

}  // namespace uf
