#include "router/recovery/flag_changes.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/log.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

constexpr const char* kNodesFlag = "nodes";
constexpr size_t kReplicatedNodeListsKept = 8;

// A list that is out of date can still change its addresses, as that of `ufctl up` does. Each node
// that was in the last one takes the address that now stands in its place.
bool follow_outdated_list(const std::string& last_flag, const std::vector<Replicas>& given,
                          Config& config) {
  if (last_flag.empty()) return false;
  const std::vector<std::string> last = split_at(last_flag, ',');
  if (last.size() != given.size()) return false;
  for (NodeConfig& node : config.nodes) {
    const auto place = std::ranges::find(last, node_list_text({node.replicas}));
    if (place != last.end()) node.replicas = given[place - last.begin()];
  }
  log::warning(
      "--nodes lists {} nodes, but the store has {}; only their addresses are taken from it",
      given.size(), config.nodes.size());
  return true;
}

void apply_nodes(const std::vector<Replicas>& given, size_t lists_kept, Config& config) {
  std::vector<Replicas> stored;
  for (const NodeConfig& node : config.nodes) stored.push_back(node.replicas);
  std::vector<std::string>& recent = config.last_flags[kNodesFlag];  // The latest first.
  const std::string flag = node_list_text(given);
  const std::string last_flag = recent.empty() ? "" : recent[0];
  const bool repeated = std::erase(recent, flag) > 0;
  recent.insert(recent.begin(), flag);
  if (recent.size() > lists_kept) recent.resize(lists_kept);
  if (given == stored) return;
  if (repeated) {
    return log::warning("the nodes have changed since --nodes was written; using {}",
                        node_list_text(stored));
  }
  if (given.size() != stored.size()) {
    if (follow_outdated_list(last_flag, given, config)) return;
    fail(
        "--nodes lists {} nodes, but the store has {}: {}; to change their number use ufctl node "
        "add "
        "or ufctl node drain",
        given.size(), stored.size(), node_list_text(stored));
  }
  // The nodes may have moved. Each will be asked whether it is the one expected.
  for (size_t i = 0; i < given.size(); ++i) {
    NodeConfig& node = config.nodes[i];
    node.replicas = given[i];
    if (node.replicas.size() == 1 || std::ranges::count(node.replicas, node.replaced) == 0)
      node.replaced.clear();
  }
}

}  // namespace

void apply_flags(const RouterOptions& options, bool is_replicated, Config& config) {
  if (!options.nodes.empty())
    apply_nodes(options.nodes, is_replicated ? kReplicatedNodeListsKept : 1, config);
  for (const auto& [name, values] : texts_of(options.store)) {
    Settings changed = config.settings;
    changed.set(name, values);
    if (std::exchange(config.last_flags[name], values) != values) {
      config.settings = std::move(changed);
    } else if (changed.texts() != config.settings.texts()) {
      log::warning(
          "--{0} was changed on the live store, which keeps that value; ufctl config shows and "
          "sets it",
          name);
    }
  }
}

}  // namespace uf
