// The joins that say more than a union does, and the pairs that may not be joined.

#include <cmath>

#include "libuf/base/text.h"
#include "libuf/sets/disjoint_sets.h"
#include "router/catalog/guards.h"
#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

double score_in(std::string_view text) {
  const std::optional<double> score = parse_decimal(text);
  if (!score || std::isnan(*score)) fail("a score must be a number, not {}", quote(text));
  return *score;
}

// What stands before the word KEYS.
struct JoinOptions {
  JoinOptions(const Call& call, bool takes_edges) {
    if (call.keys.empty()) fail("the word KEYS and at least one key must come last");
    for (size_t i = 0; i + 1 + call.keys.size() < call.args.size(); i += 2) {
      if (call.has_word(i, "LABEL")) {
        check_label(note.label = call.args[i + 1]);
      } else if (!takes_edges && call.has_word(i, "SCORE")) {
        note.score = score_in(call.args[i + 1]);
      } else if (takes_edges && call.has_word(i, "EDGES")) {
        edges = decode_numbered_edges(call.args[i + 1], call.keys.size());
      } else {
        call.reject(i);
      }
    }
    std::ranges::for_each(call.keys, check_key);
    // Each edge is logged with the label, so a short command could make a huge journal entry.
    call.reply_bytes += (takes_edges ? edges.size() : call.keys.size()) * note.label.size();
    if (call.reply_bytes > kMaxRequestBytes && !note.label.empty())
      fail(ErrorKind::kLimit,
           "the edges' labels would exceed 64 MiB together; join fewer keys at once");
  }

  UnionNote note;
  std::vector<NumberedEdge> edges;
};

// The command itself may have created the key.
ItemId item_of(const Call& call, const Catalog& catalog, size_t key) {
  return call.items[key] != kNoItem ? call.items[key] : catalog.find(call.keys[key]);
}

void unite_two(const Call& call, Editor& editor, size_t a, size_t b, const UnionNote& note) {
  editor.unite(std::array{call.keys[a], call.keys[b]}, std::array{call.items[a], call.items[b]},
               note);
}

}  // namespace

Reply join(Call& call, Editor& editor, const Catalog& catalog, const Config& config) {
  const JoinOptions options(call, /*takes_edges=*/false);
  check_not_denied(config.settings, call.keys[0]);
  const auto create_alone = [&](size_t key) {
    if (!is_denied(config.settings, call.keys[key]))
      editor.add(call.keys[key], item_of(call, catalog, key), std::nullopt);
  };
  Reply left_out = Reply::array();
  std::set<std::string_view> listed;
  for (size_t key = 1; key < call.keys.size(); ++key) {
    try {
      unite_two(call, editor, 0, key, options.note);
    } catch (const Error& refusal) {
      call.statistics.note(refusal, call.environment.now());
      create_alone(0);
      create_alone(key);
      if (listed.insert(call.keys[key]).second)
        left_out.elements.push_back(Reply::string(call.keys[key]));
    }
  }
  create_alone(0);
  Reply reply =
      Reply::array({Reply::string(catalog.name(catalog.set_of(item_of(call, catalog, 0))))});
  reply.elements.push_back(std::move(left_out));
  call.reply_bytes += bytes_in(reply);
  return reply;
}

// Keys that the edges connect are one union, and so are born where their set ends up.
Reply import_graph(Call& call, Editor& editor, const Catalog& catalog, const Placement& placement) {
  const JoinOptions options(call, /*takes_edges=*/true);
  DisjointSets parts(call.keys.size());
  size_t part_count = call.keys.size();
  for (const NumberedEdge& edge : options.edges) part_count -= parts.unite(edge.a, edge.b) ? 1 : 0;
  if (part_count == 1) {
    editor.unite(call.keys, call.items, options.edges, options.note.label);
    return ok();
  }
  // They are a piece of one large set, so those that start apart had better start on one node.
  std::optional<NodeId> node;
  if (call.items[0] != kNoItem) node = placement.home(catalog.set_of(call.items[0]));
  for (const NumberedEdge& edge : options.edges)
    unite_two(call, editor, edge.a, edge.b, {options.note.label, edge.score, node});
  for (size_t key = 0; key < call.keys.size(); ++key)
    editor.add(call.keys[key], item_of(call, catalog, key), std::nullopt);
  return ok();
}

Reply forbid(Call& call, Editor& editor) {
  return Reply::integer(editor.forbid(call.keys, call.items));
}

Reply allow(Call& call, Editor& editor) {
  std::ranges::for_each(call.keys, check_key);
  return Reply::integer(editor.allow(call.items));
}

Reply restore_edge(Call& call, Editor& editor) {
  UnionNote note{call.args[2]};
  if (note.label != kUnrecorded && note.label != kMoreLabels) check_label(note.label);
  if (call.args.size() > 4) note.score = score_in(call.args[4]);
  return Reply::integer(editor.restore_edge(call.items, note, call.number(3, "the time")));
}

}  // namespace uf::commands
