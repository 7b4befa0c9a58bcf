#include "tools/simulate/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "libuf/base/text.h"

namespace uf::simulate {
namespace {

using distributed::kKindNames;
using Json = nlohmann::ordered_json;
using Column = std::vector<std::string>;  // Its heading comes first.

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json to_json(const Run& run, double alpha) {
  const Result& result = run.result;
  Json json = {{"workload", printable(run.workload)},
               {"policy", name_of(result.settings.policy)},
               {"items", result.items},
               {"unions", result.unions},
               {"sets", result.sets},
               {"largest_set", result.largest_set},
               {"nodes", result.settings.nodes},
               {"epsilon", result.settings.epsilon},
               {"capacity", result.capacity},
               {"lower_bound", result.lower_bound},
               {"optimum", or_null(result.optimum)},
               {"approx", or_null(result.approx)},
               {"moves", result.moves()},
               {"ratio", or_null(result.ratio())},
               {"remote_unions", result.remote_unions},
               {"alpha", alpha},
               {"cost", result.cost(alpha)},
               {"max_load", result.max_load},
               {"rebalances", result.progress.rebalances},
               {"failed_searches", result.progress.failed_searches},
               {"spread_sets", result.spread_sets},
               {"phase", name_of(result.progress.phase)}};
  if (result.messages) {
    json["messages"] = result.messages->total();
    for (size_t kind = 0; kind < kKindNames.size(); ++kind) {
      json["messages_by_kind"][std::string(kKindNames[kind])] = result.messages->by_kind[kind];
    }
  }
  return json;
}

std::string heading_of(std::string field) {
  std::ranges::replace(field, '_', ' ');
  return field;
}

std::string format_ratio(std::optional<double> ratio) {
  return ratio ? fmt::format("{:.2f}", *ratio) : "-";
}

std::string format_cell(const std::string& field, const Json& value) {
  if (value.is_null()) return "-";
  if (value.is_string()) return value;
  if (field == "ratio") return format_ratio(value.get<double>());
  if (field == "cost") return fmt::format("{:.0f}", value.get<double>());
  return value.is_number_float() ? fmt::format("{}", value.get<double>()) : value.dump();
}

// The first column to the left, and the others to the right.
std::string align(const std::vector<Column>& columns) {
  std::vector<std::string> lines(columns.front().size());
  for (const Column& column : columns) {
    const size_t width = std::ranges::max(column, {}, &std::string::size).size();
    for (size_t row = 0; row < lines.size(); ++row) {
      lines[row] += &column == &columns.front() ? fmt::format("{:<{}}", column[row], width)
                                                : fmt::format("  {:>{}}", column[row], width);
    }
  }
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

// A second table for distributed runs, or else nothing. `columns` tell the runs apart.
std::string format_messages(std::span<const Run> runs, std::vector<Column> columns) {
  if (!runs.front().result.messages) return "";
  const size_t first = columns.size();
  columns.push_back({"messages"});
  for (const std::string_view name : kKindNames) columns.push_back({std::string(name)});
  for (const Run& run : runs) {
    const distributed::MessageCounts& messages = run.result.messages.value();
    size_t column = first;
    columns[column].push_back(std::to_string(messages.total()));
    for (const uint64_t count : messages.by_kind)
      columns[++column].push_back(std::to_string(count));
  }
  return '\n' + align(columns);
}

}  // namespace

std::string format_table(std::span<const Run> runs, double alpha) {
  std::vector<Json> rows;
  for (const Run& run : runs) rows.push_back(to_json(run, alpha));
  const auto column_of = [&](const std::string& field) {
    Column column{heading_of(field)};
    for (const Json& row : rows) column.push_back(format_cell(field, row[field]));
    return column;
  };

  constexpr size_t kLineWidth = 100;
  std::string shared = printable(runs.front().workload) + ':';
  std::vector<Column> columns = {column_of("policy")};
  for (const char* field : {"items", "unions", "sets", "largest_set", "nodes", "epsilon",
                            "capacity", "lower_bound", "optimum", "approx", "alpha"}) {
    Column column = column_of(field);
    if (std::count(column.begin(), column.end(), column[1]) != std::ssize(rows)) {
      columns.push_back(std::move(column));
    } else if (column[1] != "-") {
      const std::string fact = fmt::format("{} {},", column[0], column[1]);
      const size_t line_length = shared.size() - (shared.rfind('\n') + 1);
      shared += (line_length + fact.size() < kLineWidth ? " " : "\n  ") + fact;
    }
  }
  shared.pop_back();
  const std::string messages = format_messages(runs, columns);
  for (const char* field : {"moves", "ratio", "cost", "max_load", "rebalances", "spread_sets"}) {
    columns.push_back(column_of(field));
  }
  std::string table = shared + "\n\n" + align(columns) + messages;
  if (std::ranges::any_of(runs, [](const Run& run) { return run.result.spread_sets > 0; })) {
    table +=
        "\nA spread set fits on no node. It is not moved, so the ratio can be below 1, and reading "
        "it\ntakes several nodes. To keep it whole, use fewer nodes or a larger --reserve.\n";
  }
  return table;
}

std::string format_comparison(std::span<const Run> runs, size_t policies) {
  std::vector<Column> columns = {{"moves / lower bound"}};
  for (size_t i = 0; i < runs.size(); i += policies) {
    columns[0].push_back(printable(runs[i].workload));
  }
  columns[0].emplace_back("geometric mean");
  for (size_t policy = 0; policy < policies; ++policy) {
    Column column{std::string(name_of(runs[policy].result.settings.policy))};
    double log_sum = 0;
    for (size_t i = policy; i < runs.size(); i += policies) {
      const Result& result = runs[i].result;
      column.push_back(format_ratio(result.ratio()) + (result.spread_sets > 0 ? " (spread)" : ""));
      log_sum += std::log(result.ratio().value_or(INFINITY));
    }
    column.push_back(format_ratio(std::exp(log_sum / static_cast<double>(column.size() - 1))));
    columns.push_back(std::move(column));
  }

  std::vector<Column> labels = {{"workload"}, {"policy"}};
  for (const Run& run : runs) {
    labels[0].push_back(printable(run.workload));
    labels[1].emplace_back(name_of(run.result.settings.policy));
  }
  return align(columns) + format_messages(runs, std::move(labels));
}

std::string format_json(std::span<const Run> runs, double alpha) {
  Json report = to_json(runs.front(), alpha);
  for (const Run& run : runs) report["runs"].push_back(to_json(run, alpha));
  return report.dump(2) + '\n';
}

std::string format_live(const LiveCounts& counts, bool as_json) {
  const Json report = {{"batch", counts.batch},
                       {"simulated_moves", counts.simulated_moves},
                       {"moves_planned", counts.moves_planned},
                       {"moves", counts.moves},
                       {"node_messages", counts.node_messages},
                       {"node_bytes", counts.node_bytes}};
  if (as_json) return report.dump(2) + '\n';
  std::vector<Column> columns;
  for (const auto& field : report.items()) {
    columns.push_back({heading_of(field.key()), field.value().dump()});
  }
  return align(columns);
}

}  // namespace uf::simulate
