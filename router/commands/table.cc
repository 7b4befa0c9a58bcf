#include <unordered_map>

#include "router/commands/handlers.h"

namespace uf {
namespace {

// What a handler's parameter of this type gets: the router to report on, one piece of the store,
// or an operation on the store.
template <typename Parameter>
Parameter supply(Call& call, Router& router) {
  using Type = std::remove_cvref_t<Parameter>;
  if constexpr (std::is_same_v<Type, Router>) {
    return router;
  } else if constexpr (std::is_reference_v<Parameter>) {
    Store& store = router.serving_store();
    return std::get<Type&>(std::tie(store.config, store.placement, store.catalog, store.editor,
                                    store.index, store.feed, store.commits, store.snapshots,
                                    store.entry, store.holds, store.upkeep));
  } else if constexpr (std::is_same_v<Type, commands::ValueFetch>) {
    return {call, router.serving_store()};
  } else {
    return Type(router.serving_store());
  }
}

template <auto kHandler>
Reply run(Call& call, [[maybe_unused]] Router& router) {
  return [&]<typename... Parameters>(Reply (*)(Call&, Parameters...)) {
    return kHandler(call, supply<Parameters>(call, router)...);
  }(kHandler);
}

using enum Command::Flag;
using enum Command::KeyArguments;
constexpr uint32_t kAny = Command::kAny;
constexpr uint32_t kLong = kBlocks | kNotInMulti;
constexpr uint32_t kParts = kWrites | kRemoves | kBlocks;
constexpr uint32_t kRetracts = kWrites | kReadsGraph | kBlocks;
constexpr uint32_t kSubscribes = kStandalone | kNotInMulti | kForListeners;

constexpr auto kCommands = std::to_array<Command>({
    {"UF.UNION", 1, kAny, kWrites | kJoins, kAllKeys, run<commands::unite>},
    {"UF.MUNION", 2, kAny, kWrites | kJoins, kAllKeys, run<commands::unite_pairs>},
    {"UF.ADD", 1, 3, kWrites, kFirstKey, run<commands::add>},
    {"UF.SPLIT", 1, kAny, kParts, kAllKeys, run<commands::split>},
    {"UF.FIND", 1, 1, 0, kFirstKey, run<commands::find>},
    {"UF.MFIND", 1, kAny, 0, kAllKeys, run<commands::find_many>},
    {"UF.SAME", 2, 2, 0, kAllKeys, run<commands::same>},
    {"UF.SIZE", 1, 1, 0, kFirstKey, run<commands::size>},
    {"UF.WHERE", 1, 1, kSeesMoves, kFirstKey, run<commands::where>},
    {"UF.MEMBERS", 1, 6, kListsMembers, kFirstKey, run<commands::members>},
    {"UF.CHANGES", 1, 5, kBlocks, kNoKeys, run<commands::changes>},
    {"UF.EXPORT", 1, 3, kListsKeys, kNoKeys, run<commands::export_keys>},

    {"UF.JOIN", 2, kAny, kWrites | kJoins, kKeysLast, run<commands::join>},
    {"UF.IMPORT", 2, kAny, kWrites | kJoins, kKeysLast, run<commands::import_graph>},
    {"UF.FORBID", 2, 2, kWrites | kOnPair, kTwoKeys, run<commands::forbid>},
    {"UF.ALLOW", 2, 2, kWrites | kOnPair, kTwoKeys, run<commands::allow>},
    {"UF.WHY", 2, 2, kReadsGraph | kBlocks, kTwoKeys, run<commands::why>},
    {"UF.EDGES", 1, 5, kListsEdges, kFirstKey, run<commands::edges>},
    {"UF.RETRACT", 2, 5, kRetracts, kTwoKeys, run<commands::retract>},
    {"UF.DETACH", 1, 2, kRetracts, kFirstKey, run<commands::detach>},
    {"UF.RETRACTALL", 2, 3, kWrites | kLong, kNoKeys, run<commands::retract_label>},
    {"UF.DELSET", 1, 2, kWrites | kErasesSet | kBlocks, kFirstKey, run<commands::erase_set>},
    {"UF.RESTOREEDGE", 4, 5, kWrites | kOnPair, kTwoKeys, run<commands::restore_edge>},

    {"GET", 1, 1, 0, kFirstKey, run<commands::get>},
    {"MGET", 1, kAny, 0, kAllKeys, run<commands::get_many>},
    {"SET", 2, 6, kWrites, kFirstKey, run<commands::set>},
    {"SETNX", 2, 2, kWrites, kFirstKey, run<commands::set_if_absent>},
    {"MSET", 2, kAny, kWrites, kKeysAndValues, run<commands::set_many>},
    {"DEL", 1, kAny, kParts, kAllKeys, run<commands::erase>},
    {"UNLINK", 1, kAny, kParts, kAllKeys, run<commands::erase>},
    {"EXISTS", 1, kAny, 0, kAllKeys, run<commands::exists>},
    {"TYPE", 1, 1, 0, kFirstKey, run<commands::type>},
    {"DBSIZE", 0, 0, 0, kNoKeys, run<commands::count>},
    {"SCAN", 1, 7, kListsKeys, kNoKeys, run<commands::scan>},

    {"UF.INDEX.GET", 1, kAny, 0, kNoKeys, run<commands::index_get>},
    {"UF.INDEX.SET", 2, kAny, kWrites, kNoKeys, run<commands::index_set>},
    {"UF.INDEX.ADD", 2, kAny, kWrites, kNoKeys, run<commands::index_add>},

    {"UF.STATUS", 0, 0, kStandalone | kReports, kNoKeys, run<commands::status>},
    {"UF.READY", 0, 0, 0, kNoKeys, run<commands::ready>},
    {"UF.SETS", 0, 2, kLong, kNoKeys, run<commands::sets>},
    {"UF.DESCRIBE", 1, 1, kSeesMoves, kFirstKey, run<commands::describe>},
    {"UF.REFUSALS", 0, 0, kStandalone | kReports, kNoKeys, run<commands::refusals>},
    {"UF.SETTLE", 0, 0, kLong, kNoKeys, run<commands::settle>},
    {"UF.VERIFY", 0, 0, kLong, kNoKeys, run<commands::verify>},
    {"UF.SNAPSHOT", 1, 5, kLong, kNoKeys, run<commands::snapshot>},
    {"UF.REBALANCE", 0, 0, kAdministers | kSeesMoves | kNotInMulti, kNoKeys,
     run<commands::rebalance>},
    {"UF.PURGE", 0, 1, kAdministers | kLong, kNoKeys, run<commands::purge>},
    {"UF.NODE", 2, 4, kAdministers | kLong, kNoKeys, run<commands::node>},
    {"UF.CONFIG", 1, kAny, kSeesMoves | kNotInMulti, kNoKeys, run<commands::config>},

    {"MULTI", 0, 0, kStandalone, kNoKeys, nullptr},
    {"EXEC", 0, 0, kStandalone, kNoKeys, nullptr},
    {"DISCARD", 0, 0, kStandalone, kNoKeys, nullptr},
    {"UNWATCH", 0, 0, kStandalone, kNoKeys, run<commands::unwatch>},
    {"AUTH", 1, 2, kStandalone | kOpen | kNotInMulti, kNoKeys, run<commands::auth>},
    {"HELLO", 0, 6, kStandalone | kOpen | kNotInMulti, kNoKeys, run<commands::hello>},
    {"QUIT", 0, 0, kStandalone | kOpen | kForListeners, kNoKeys, run<commands::quit>},
    {"PING", 0, 1, kStandalone | kForListeners, kNoKeys, run<commands::ping>},
    {"ECHO", 1, 1, kStandalone, kNoKeys, run<commands::echo>},
    {"SELECT", 1, 1, kStandalone, kNoKeys, run<commands::select>},
    {"CLIENT", 1, kAny, kStandalone, kNoKeys, run<commands::client>},
    {"INFO", 0, kAny, kStandalone | kReports, kNoKeys, run<commands::info>},
    {"CONFIG", 1, kAny, kStandalone, kNoKeys, run<commands::redis_config>},
    {"COMMAND", 0, kAny, kStandalone, kNoKeys, run<commands::command>},

    {"SENTINEL", 1, kAny, kStandalone | kNotInMulti, kNoKeys, run<commands::sentinel>},
    {"ROLE", 0, 0, kStandalone, kNoKeys, run<commands::role>},
    {"SUBSCRIBE", 1, kAny, kSubscribes, kNoKeys, run<commands::subscribe>},
    {"PSUBSCRIBE", 1, kAny, kSubscribes, kNoKeys, run<commands::subscribe_to_patterns>},
    {"UNSUBSCRIBE", 0, kAny, kSubscribes, kNoKeys, run<commands::unsubscribe>},
    {"PUNSUBSCRIBE", 0, kAny, kSubscribes, kNoKeys, run<commands::unsubscribe_from_patterns>},
});

}  // namespace

std::span<const Command> all_commands() { return kCommands; }

const Command* find_command(std::string_view name) {
  static const auto by_name = [] {
    std::unordered_map<std::string_view, const Command*> map;
    for (const Command& command : kCommands) map[command.name] = &command;
    return map;
  }();
  std::array<char, 16> upper{};
  if (name.size() > upper.size()) return nullptr;
  std::ranges::transform(name, upper.begin(),
                         [](char c) { return c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c; });
  const auto found = by_name.find({upper.data(), name.size()});
  return found == by_name.end() ? nullptr : found->second;
}

}  // namespace uf
