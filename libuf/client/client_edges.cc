// The client's calls for edges and rules.

#include <uf/client.h>

#include <set>

#include "libuf/client/replies.h"

namespace uf {
namespace {

std::vector<Edge> edges_in(const Reply& list) {
  std::vector<Edge> edges;
  for (const Reply& edge : list.as_array()) {
    const std::vector<Reply>& fields = edge.as_array();
    edges.push_back({fields.at(0).as_string(), fields.at(1).as_string(), fields.at(2).as_string(),
                     static_cast<uint64_t>(fields.at(3).as_integer()),
                     parse_decimal(fields.at(4).as_optional_string().value_or(""))});
  }
  return edges;
}

Reply run_or_try(Client& client, Batch& command, DryRun dry_run) {
  if (dry_run == DryRun::kYes) command.arg("DRYRUN");
  return only(client.run(command));
}

// Goes once through the store, and replaces all but the counts in `total`.
void retract_in_all_sets(Client& client, std::string_view label, DryRun dry_run,
                         LabelRetracted& total) {
  std::set<std::pair<std::string, std::string>> crowded_pairs;  // A part of a set may be met again.
  total.sets_passed_over.clear();
  uint64_t cursor = 0;
  do {
    const Reply page =
        run_or_try(client, Batch().add({"UF.RETRACTALL", label, std::to_string(cursor)}), dry_run);
    cursor = cursor_of(page);
    total.edges += page.elements.at(1).as_integer();
    total.new_sets += page.elements.at(2).as_integer();
    for (const Reply& pair : page.elements.at(3).as_array())
      crowded_pairs.emplace(pair.as_array().at(0).as_string(), pair.elements.at(1).as_string());
    for (const Reply& reason : page.elements.at(4).as_array())
      total.sets_passed_over.push_back(reason.as_string());
  } while (cursor != 0);
  total.crowded_pairs.assign(crowded_pairs.begin(), crowded_pairs.end());
}

}  // namespace

Joined Client::join(const Keys& keys, std::string_view label, std::optional<double> score) {
  Batch batch;
  batch.add({"UF.JOIN", "LABEL", label});
  if (score) batch.arg("SCORE").arg(fmt::format("{}", *score));
  batch.arg("KEYS");
  for (const std::string& key : keys) batch.arg(key);
  const Reply reply = only(run(batch));
  Joined joined{reply.as_array().at(0).as_string()};
  for (const Reply& key : reply.elements.at(1).as_array())
    joined.left_out.push_back(key.as_string());
  return joined;
}

bool Client::forbid(std::string_view a, std::string_view b) {
  return call({"UF.FORBID", a, b}).as_integer() != 0;
}

bool Client::allow(std::string_view a, std::string_view b) {
  return call({"UF.ALLOW", a, b}).as_integer() != 0;
}

std::optional<std::vector<Edge>> Client::why(std::string_view a, std::string_view b) {
  const Reply path = call({"UF.WHY", a, b});
  if (path.is_nil()) return {};
  return edges_in(path);
}

Page<Edge> Client::edges(std::string_view key, uint64_t cursor, size_t count) {
  const Reply page =
      call({"UF.EDGES", key, "CURSOR", std::to_string(cursor), "COUNT", std::to_string(count)});
  return {cursor_of(page), edges_in(page.elements.at(1))};
}

Retracted Client::retract(std::string_view a, std::string_view b,
                          std::optional<std::string_view> label, DryRun dry_run) {
  Batch batch;
  batch.add({"UF.RETRACT", a, b});
  if (label) batch.arg("LABEL").arg(*label);
  return static_cast<Retracted>(run_or_try(*this, batch, dry_run).as_integer());
}

uint64_t Client::detach(std::string_view key, DryRun dry_run) {
  return run_or_try(*this, Batch().add({"UF.DETACH", key}), dry_run).as_integer();
}

uint64_t Client::erase_set(std::string_view key, DryRun dry_run) {
  return run_or_try(*this, Batch().add({"UF.DELSET", key}), dry_run).as_integer();
}

// Another client may join a set that lies ahead to one that has been passed. So it goes through the
// store again until it finds nothing, but does not race a client that keeps using the label.
LabelRetracted Client::retract_label(std::string_view label, DryRun dry_run) {
  constexpr int kMostPasses = 10;
  LabelRetracted total;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const uint64_t edges_before = total.edges;
    retract_in_all_sets(*this, label, dry_run, total);
    if (dry_run == DryRun::kYes || total.edges == edges_before) return total;
  }
  fail(ErrorKind::kUnavailable,
       "edges with the label {} keep coming; stop their writer, and try again", quote(label));
}

}  // namespace uf
