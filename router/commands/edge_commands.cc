// The commands that show edges.

#include "libuf/base/text.h"
#include "router/commands/handlers.h"
#include "router/commands/pages.h"
#include "router/graph/path.h"

namespace uf::commands {
namespace {

Reply edge_reply(const Catalog& catalog, ItemId a, ItemId b, const ListedEdge& edge) {
  return Reply::array({Reply::string(catalog.keys().key(a)), Reply::string(catalog.keys().key(b)),
                       Reply::string(edge.label),
                       Reply::integer(static_cast<int64_t>(edge.milliseconds)),
                       edge.score ? Reply::string(fmt::format("{}", *edge.score)) : Reply::nil()});
}

Job<Reply> explain(std::shared_ptr<Hold> hold, ItemId from, ItemId to) {
  constexpr size_t kWorkPerEdge = 8;
  const Catalog& catalog = hold->with().catalog;
  const SetId set = catalog.set_of(from);
  const std::optional<SetGraph> graph = co_await hold->graph_of(set);
  if (!graph) throw hold->refusal(set);
  const uint32_t first = graph->vertex(catalog.forest().birth(from)).value();
  const uint32_t last = graph->vertex(catalog.forest().birth(to)).value();
  const std::vector<uint32_t> path = co_await shortest_path(*graph, first, last, hold->pace());
  if (path.empty())
    fail("the edges of the set of {} do not connect it; run ufctl verify",
         quote(catalog.name(set)));
  Reply edges = Reply::array();
  size_t bytes = 0;
  for (size_t i = 1; i < path.size(); ++i) {
    edges.elements.push_back(edge_reply(catalog, graph->items[path[i - 1]], graph->items[path[i]],
                                        edge_between(*graph, path[i - 1], path[i])));
    bytes += bytes_in(edges.elements.back());
    if (bytes > kMaxReplyBytes)
      fail(ErrorKind::kLimit, "the shortest path has {} edges, which is more than a reply holds",
           path.size() - 1);
    if (hold->pace().step_ends_after(kWorkPerEdge)) co_yield Progress::kBusy;
  }
  co_return std::move(edges);
}

}  // namespace

Reply why(Call& call, Holds& holds) {
  const Catalog& catalog = holds.with().catalog;
  check_keeps_edges(holds.with().settings.keep_edges);
  if (!catalog.are_together(call.items[0], call.items[1])) return Reply::nil();
  return call.answer_with(explain(call.hold, call.items[0], call.items[1]), holds.with());
}

Reply edges(Call& call, Holds& holds) {
  Catalog& catalog = holds.with().catalog;
  check_keeps_edges(holds.with().settings.keep_edges);
  const EdgesRequest request(call);
  Reply page = Reply::array();
  if (call.items[0] == kNoItem) return page_reply(0, page);
  const SetId set = catalog.set_of(call.items[0]);
  if (catalog.has_absent_members(set)) throw call.hold->refusal(set);
  std::vector<ItemId> members;
  catalog.page_of_members(set, request.from, request.members().count + 1, members);
  const size_t bytes_before = call.reply_bytes;
  for (size_t i = 0; i < members.size(); ++i) {
    const Birth birth = catalog.forest().birth(members[i]);
    if (i == request.members().count)
      return page_reply(EdgesRequest::cursor_at(birth, 0), std::move(page));
    const std::optional<std::string_view> list = call.hold->edges_of(birth);
    if (!list) throw call.hold->refusal(set);
    uint64_t place = 0;
    for (EdgeListReader reader(*list); const ListedEdge* edge = reader.next(); ++place) {
      if (birth == request.from && place < request.edges_passed) continue;
      const ItemId older = catalog.member_born_at(set, edge->older);
      if (older == kNoItem) continue;
      if (page.elements.size() == request.count || call.reply_bytes - bytes_before >= kPageBytes)
        return page_reply(EdgesRequest::cursor_at(birth, place), std::move(page));
      page.elements.push_back(edge_reply(catalog, older, members[i], *edge));
      call.spend(bytes_in(page.elements.back()));
    }
  }
  return page_reply(0, std::move(page));
}

}  // namespace uf::commands
