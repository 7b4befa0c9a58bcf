#include <unordered_map>

#include "router/commands/handlers.h"

namespace uf {
namespace {

using enum Command::Flag;
constexpr uint32_t kAny = Command::kAny;
constexpr uint8_t kLong = kBlocks | kNotInMulti;

constexpr auto kCommands = std::to_array<Command>({
    {"UF.UNION", 1, kAny, kWrites, commands::unite},
    {"UF.MUNION", 2, kAny, kWrites, commands::unite_pairs},
    {"UF.ADD", 1, 3, kWrites, commands::add},
    {"UF.SPLIT", 1, kAny, kWrites, commands::split},
    {"UF.FIND", 1, 1, 0, commands::find},
    {"UF.MFIND", 1, kAny, 0, commands::find_many},
    {"UF.SAME", 2, 2, 0, commands::same},
    {"UF.SIZE", 1, 1, 0, commands::size},
    {"UF.WHERE", 1, 1, kSeesMoves, commands::where},
    {"UF.MEMBERS", 1, 6, 0, commands::members},
    {"UF.CHANGES", 1, 5, kBlocks, commands::changes},
    {"UF.EXPORT", 1, 3, 0, commands::export_keys},

    {"GET", 1, 1, 0, commands::get},
    {"MGET", 1, kAny, 0, commands::get_many},
    {"SET", 2, 6, kWrites, commands::set},
    {"SETNX", 2, 2, kWrites, commands::set_if_absent},
    {"MSET", 2, kAny, kWrites, commands::set_many},
    {"DEL", 1, kAny, kWrites, commands::erase},
    {"UNLINK", 1, kAny, kWrites, commands::erase},
    {"EXISTS", 1, kAny, 0, commands::exists},
    {"TYPE", 1, 1, 0, commands::type},
    {"DBSIZE", 0, 0, 0, commands::count},
    {"SCAN", 1, 7, 0, commands::scan},

    {"UF.INDEX.GET", 1, kAny, 0, commands::index_get},
    {"UF.INDEX.SET", 2, kAny, kWrites, commands::index_set},
    {"UF.INDEX.ADD", 2, kAny, kWrites, commands::index_add},

    {"UF.STATUS", 0, 0, kStandalone | kReports, commands::status},
    {"UF.READY", 0, 0, 0, commands::ready},
    {"UF.SETS", 0, 2, kLong, commands::sets},
    {"UF.DESCRIBE", 1, 1, kSeesMoves, commands::describe},
    {"UF.REFUSALS", 0, 0, kStandalone | kReports, commands::refusals},
    {"UF.SETTLE", 0, 0, kLong, commands::settle},
    {"UF.VERIFY", 0, 0, kLong, commands::verify},
    {"UF.SNAPSHOT", 1, 4, kLong, commands::snapshot},
    {"UF.REBALANCE", 0, 0, kAdministers | kSeesMoves | kNotInMulti, commands::rebalance},
    {"UF.NODE", 2, 4, kAdministers | kLong, commands::node},
    {"UF.CONFIG", 1, kAny, kSeesMoves | kNotInMulti, commands::config},

    {"MULTI", 0, 0, kStandalone, nullptr},
    {"EXEC", 0, 0, kStandalone, nullptr},
    {"DISCARD", 0, 0, kStandalone, nullptr},
    {"UNWATCH", 0, 0, kStandalone, commands::unwatch},
    {"AUTH", 1, 2, kStandalone | kOpen | kNotInMulti, commands::auth},
    {"HELLO", 0, 6, kStandalone | kOpen | kNotInMulti, commands::hello},
    {"QUIT", 0, 0, kStandalone | kOpen, commands::quit},
    {"PING", 0, 1, kStandalone, commands::ping},
    {"ECHO", 1, 1, kStandalone, commands::echo},
    {"SELECT", 1, 1, kStandalone, commands::select},
    {"CLIENT", 1, kAny, kStandalone, commands::client},
    {"INFO", 0, kAny, kStandalone | kReports, commands::info},
    {"CONFIG", 1, kAny, kStandalone, commands::redis_config},
    {"COMMAND", 0, kAny, kStandalone, commands::command},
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
