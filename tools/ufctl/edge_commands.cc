// Explaining merges, taking them back, and keeping keys apart, from a shell.

#include <fmt/chrono.h>

#include <cmath>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/output/progress.h"
#include "tools/output/set_writer.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"

namespace uf::ctl {
namespace {

using output::counted;

struct Arguments {
  std::vector<std::string> keys;
  std::string key;
  std::string other;
  std::optional<std::string> label;
  std::optional<double> score;
  bool is_dry_run = false;

  DryRun dry_run() const { return static_cast<DryRun>(is_dry_run); }
};

void print_edge(const Edge& edge, bool json) {
  const std::string score = edge.score ? fmt::format("{}", *edge.score) : "";
  if (json) {
    std::string object =
        as_json(named({"a", "b", "label", "milliseconds"},
                      {Reply::string(edge.a), Reply::string(edge.b), Reply::string(edge.label),
                       count_reply(edge.milliseconds)}));
    // JSON has no number for infinity.
    const std::string number = !edge.score               ? "null"
                               : std::isinf(*edge.score) ? '"' + score + '"'
                                                         : score;
    return print_line(object.insert(object.size() - 1, ",\"score\":" + number));
  }
  std::string row;
  for (const std::string& text : {edge.a, edge.b, edge.label}) {
    output::append_cell(row, shown(text));
    row += ',';
  }
  const auto seconds = static_cast<std::time_t>(edge.milliseconds / 1000);
  print_line(fmt::format("{}{:%Y-%m-%dT%H:%M:%S}Z,{}", row, fmt::gmtime(seconds), score));
}

int join(Context& context, const Arguments& given) {
  const Joined joined = context.connect().join(given.keys, given.label.value_or(""), given.score);
  for (const std::string& key : joined.left_out)
    output::note(fmt::format("left out {}, by a rule or a guard", quote(key)));
  print_line(context.json ? as_json(named({"name", "left_out"},
                                          {Reply::string(joined.name), strings(joined.left_out)}))
                          : shown(joined.name));
  return 0;
}

int why(Context& context, const Arguments& given) {
  const auto path = context.connect().why(given.key, given.other);
  if (!path) fail("{} and {} are not in one set", quote(given.key), quote(given.other));
  for (const Edge& edge : *path) print_edge(edge, context.json);
  return 0;
}

int edges(Context& context, const Arguments& given) {
  constexpr size_t kPageEdges = 10'000;
  Client client = context.connect();
  Page<Edge> page = client.edges(given.key, 0, kPageEdges);
  if (page.entries.empty() && !client.exists(given.key))
    fail("there is no key {}", quote(given.key));
  while (true) {
    for (const Edge& edge : page.entries) print_edge(edge, context.json);
    if (page.cursor == 0) return 0;
    page = client.edges(given.key, page.cursor, kPageEdges);
  }
}

int retract_label(Context& context, const std::string& label, DryRun dry_run) {
  const LabelRetracted done = context.connect().retract_label(label, dry_run);
  Reply crowded = Reply::array();
  for (const auto& [a, b] : done.crowded_pairs) {
    crowded.elements.push_back(strings({a, b}));
    output::note(fmt::format(
        "{} and {} stay joined: they have more than {} labels, and may have had this one; "
        "to part them, retract them by their keys",
        quote(a), quote(b), kMaxLabelsPerPair));
  }
  for (const std::string& reason : done.sets_passed_over) output::note("passed over: " + reason);
  if (context.json) {
    print_line(as_json(named({"edges", "new_sets", "crowded_pairs", "sets_passed_over"},
                             {count_reply(done.edges), count_reply(done.new_sets), crowded,
                              strings(done.sets_passed_over)})));
  } else {
    print_line(fmt::format("{} back {}, for {}", dry_run == DryRun::kYes ? "would take" : "took",
                           counted(done.edges, "edge"), counted(done.new_sets, "more set")));
  }
  return done.sets_passed_over.empty() ? 0 : 1;
}

int retract(Context& context, const Arguments& given) {
  if (given.keys.empty() && given.label)
    return retract_label(context, *given.label, given.dry_run());
  if (given.keys.size() != 2) throw UsageError("give two keys, or --edge-label");
  const auto result = static_cast<size_t>(
      context.connect().retract(given.keys[0], given.keys[1], given.label, given.dry_run()));
  constexpr std::array kDone{"there is no such edge", "other edges hold the set together",
                             "the set fell in two"};
  constexpr std::array kTried{kDone[0], "other edges would hold the set together",
                              "the set would fall in two"};
  output::note((given.is_dry_run ? kTried : kDone).at(result));
  print_line(std::to_string(result));
  return 0;
}

int detach(Context& context, const Arguments& given) {
  const uint64_t sets = context.connect().detach(given.key, given.dry_run());
  if (sets == 0) fail("there is no key {}", quote(given.key));
  if (given.is_dry_run) output::note("nothing was changed");
  print_line(std::to_string(sets));
  return 0;
}

int forbid(Context& context, const Arguments& given) {
  print_line(context.connect().forbid(given.key, given.other) ? "1" : "0");
  return 0;
}

int allow(Context& context, const Arguments& given) {
  print_line(context.connect().allow(given.key, given.other) ? "1" : "0");
  return 0;
}

}  // namespace

void add_edge_commands(Flags program, Context& context) {
  const auto given = std::make_shared<Arguments>();
  const auto declare = [&](const char* name, const char* summary, const char* example, auto run) {
    return declare_command(program, context, given, name, summary, example, run);
  };
  const auto on_pair = [&](const char* name, const char* summary, auto run) {
    Flags command = declare(name, summary, "user:17 user:42", run);
    command.add("KEY", given->key, "A key").required();
    command.add("OTHER", given->other, "Another key").required();
  };

  Flags command = declare("join", "Join each key to the first, unless a rule forbids it",
                          "user:17 device:9f --edge-label login", join);
  command.add("KEY", given->keys, "Put -- before keys that start with a dash").required();
  command.add("--edge-label TEXT", given->label, "Where the edges come from");
  command.add("--score X", given->score, "A number to keep with them");

  on_pair("why", "Print a shortest path of edges between two keys", why);
  declare("edges", "List the edges of a key's set", "user:17", edges)
      .add("KEY", given->key, "Any member")
      .required();

  command = declare("retract", "Take back the edges between two keys, or all edges with a label",
                    "user:17 device:9f\n  ufctl retract --edge-label crm-march --dry-run", retract);
  command.add("KEY", given->keys,
              "Two keys. It prints 0 for no edge, 1 if the set holds, 2 if it falls in two");
  command.add("--edge-label TEXT", given->label, "Only edges with this label");
  command.toggle("--dry-run", given->is_dry_run, "Say what would happen, and change nothing");

  command = declare("detach", "Take back all of a key's edges, and print how many sets result",
                    "undefined", detach);
  command.add("KEY", given->key, "It stays, alone in its set").required();
  command.toggle("--dry-run", given->is_dry_run, "Say what would happen, and change nothing");

  on_pair("forbid", "Keep two keys out of one set; print 1, or 0 if that was so", forbid);
  on_pair("allow", "Undo forbid; print 1, or 0 if the pair was not forbidden", allow);
}

}  // namespace uf::ctl
