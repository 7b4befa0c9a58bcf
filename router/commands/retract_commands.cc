// The commands that take edges back.

#include "libuf/base/text.h"
#include "router/catalog/guards.h"
#include "router/commands/handlers.h"
#include "router/graph/retraction.h"

namespace uf::commands {
namespace {

Job<Retraction> take_back(Hold& hold, SetId set, const EdgeChoice& choice, bool is_dry_run) {
  const std::optional<SetGraph> graph = co_await hold.graph_of(set);
  if (!graph) throw hold.refusal(set);
  Rework rework;
  Retraction retraction;
  co_await plan_retraction(*graph, choice, hold.pace(), rework, retraction);
  if (!is_dry_run) co_await carry_out(rework, hold.with(), hold.pace());
  co_return std::move(retraction);
}

Job<Reply> retract_pair(std::shared_ptr<Hold> hold, SetId set, EdgeChoice choice, bool is_dry_run) {
  const Retraction done = co_await take_back(*hold, set, choice, is_dry_run);
  co_return Reply::integer(done.edges == 0 ? 0 : 1 + static_cast<int64_t>(done.new_sets));
}

Job<Reply> detach_key(std::shared_ptr<Hold> hold, SetId set, EdgeChoice choice, bool is_dry_run) {
  const Retraction done = co_await take_back(*hold, set, choice, is_dry_run);
  co_return Reply::integer(1 + static_cast<int64_t>(done.new_sets));
}

Reply label_report(const Catalog& catalog, Birth cursor, const Retraction& done,
                   const Reply& too_large) {
  Reply crowded = Reply::array();
  for (const auto& [a, b] : done.crowded_pairs) {
    crowded.elements.push_back(
        Reply::array({Reply::string(catalog.keys().key(a)), Reply::string(catalog.keys().key(b))}));
  }
  return Reply::array({Reply::string(std::to_string(cursor)),
                       Reply::integer(static_cast<int64_t>(done.edges)),
                       Reply::integer(static_cast<int64_t>(done.new_sets)), crowded, too_large});
}

Job<Reply> retract_in_next_sets(Holds& holds, Birth cursor, EdgeChoice choice, bool is_dry_run) {
  const Catalog& catalog = holds.with().catalog;
  Tour tour(holds, {.members = true, .edges = true}, cursor);
  const std::shared_ptr<Hold> hold = co_await tour.next();
  Rework rework;
  Retraction done;
  Reply too_large = Reply::array();
  for (const SetId set : hold->sets()) {
    const std::optional<SetGraph> graph = co_await hold->graph_of(set);
    if (graph) {
      co_await plan_retraction(*graph, choice, hold->pace(), rework, done);
    } else {
      too_large.elements.push_back(Reply::string(hold->refusal(set).message()));
    }
  }
  Reply report = label_report(catalog, tour.cursor(), done, too_large);
  if (!is_dry_run) co_await carry_out(rework, hold->with(), hold->pace());
  co_return std::move(report);
}

}  // namespace

Reply retract(Call& call, Holds& holds) {
  const Catalog& catalog = holds.with().catalog;
  check_keeps_edges(holds.with().settings.keep_edges);
  std::ranges::for_each(call.keys, check_key);
  EdgeChoice choice;
  if (call.args.size() > 3 && call.has_word(2, "LABEL")) choice.label = call.args[3];
  const bool is_dry_run = call.is_dry_run(choice.label ? 4 : 2);
  const ItemId a = call.items[0];
  const ItemId b = call.items[1];
  if (a == b || !catalog.are_together(a, b)) return Reply::integer(0);
  choice.one_end = catalog.forest().birth(a);
  choice.other_end = catalog.forest().birth(b);
  return call.answer_with(retract_pair(call.hold, catalog.set_of(a), choice, is_dry_run),
                          holds.with());
}

Reply detach(Call& call, Holds& holds) {
  const Catalog& catalog = holds.with().catalog;
  check_keeps_edges(holds.with().settings.keep_edges);
  check_key(call.keys[0]);
  const bool is_dry_run = call.is_dry_run(1);
  const ItemId item = call.items[0];
  if (item == kNoItem) return Reply::integer(0);
  const EdgeChoice choice{catalog.forest().birth(item)};
  return call.answer_with(detach_key(call.hold, catalog.set_of(item), choice, is_dry_run),
                          holds.with());
}

Reply retract_label(Call& call, Holds& holds) {
  check_keeps_edges(holds.with().settings.keep_edges);
  const EdgeChoice choice{.label = std::string(call.args[0])};
  if (choice.label == kMoreLabels)
    fail("{} stands for labels that are not known; take those edges back by their keys",
         quote(kMoreLabels));
  const Birth cursor = call.number(1, "the cursor");
  return call.answer_with(retract_in_next_sets(holds, cursor, choice, call.is_dry_run(2)),
                          holds.with());
}

}  // namespace uf::commands
