#include "tests/simulation/client.h"

#include <algorithm>

namespace uf::simulation {
namespace {

bool is_administration(const Line& line) {
  return line[0] == "UF.SETTLE" || line[0] == "UF.VERIFY" || line[0] == "UF.REBALANCE" ||
         line[0] == "UF.NODE" || line[0] == "UF.PURGE";
}

bool is_refusal(const Reply& reply, ErrorKind kind) {
  return reply.is_error() && Error::parse(reply.text).kind() == kind;
}

// A page of the store's keys may end anywhere, but only the last has the cursor 0.
bool is_first_page_of(const Reply& all, const Reply& page) {
  if (page.elements.size() != 2) return false;
  const std::vector<Reply>& listed = page.elements[1].elements;
  const auto [missing, extra] = std::ranges::mismatch(all.elements, listed);
  return extra == listed.end() && (missing == all.elements.end() || page.elements[0].text != "0");
}

// Those that a store with edges runs on held sets.
bool may_rework(const Line& line) {
  return line[0] == "DEL" || line[0] == "UF.SPLIT" || line[0] == "UF.DELSET" ||
         line[0] == "UF.RETRACT" || line[0] == "UF.DETACH";
}

}  // namespace

bool CheckedClient::send(Request request) {
  checking_ = true;
  return start(std::move(request));
}

bool CheckedClient::start(Request request) {
  if (host_.router() == nullptr) return false;
  if (session_.expired()) {
    session_ = host_.connect_client([this] { resume(); });
    unsent_.clear();
    expected_.clear();
    inside_multi_ = false;
  }
  if (!unsent_.empty()) return false;
  unsent_ = std::move(request);
  resume();
  return true;
}

bool CheckedClient::send_unchecked(Request read) {
  checking_ = false;
  return start(std::move(read));
}

void CheckedClient::resume() {
  const auto session = session_.lock();
  host_.catch_up_with_deferred_write();
  for (bool took = session != nullptr; std::exchange(took, false);) {
    if (!unsent_.empty()) offer_unsent();
    for (; auto response = session->take(); took = true) {
      if (checking_) check(expected_.front(), response->reply);
      expected_.pop_front();
      ++replies_taken_;
      last_reply_ = std::move(response->reply);
    }
  }
}

bool CheckedClient::offer(const Line& line) {
  const std::vector<std::string_view> words(line.begin(), line.end());
  return session_.lock()->offer(words);
}

CheckedClient::Gauges CheckedClient::read_gauges() {
  const Store* store = host_.store();
  if (store == nullptr) return {};
  return {host_.router()->statistics().refusals[ErrorKind::kCapacity],
          store->commits.full(),
          store->entry.position(),
          store->entry.effect_count(),
          host_.router()->statistics().unprepared,
          store->graph_counts.reworks};
}

void CheckedClient::offer_unsent() {
  Store* store = host_.store();
  if (unsent_.size() > 1 && !inside_multi_) {
    if (store == nullptr) return unsent_.clear();
    if (!offer({"MULTI"})) return;
    inside_multi_ = true;
    expected_.push_back({{{"MULTI"}}, Reply::status("OK")});
    for (const Line& line : unsent_) {
      if (!offer(line)) violated("{} was not queued", text_of(line));
      expected_.push_back({{line}, Reply::status("QUEUED")});
    }
  }

  if (host_.has_deferred_write() && std::ranges::any_of(unsent_, may_rework)) return;
  const Gauges before = read_gauges();
  if (checking_ && store != nullptr) host_.note_capacity(before.position);
  if (!offer(inside_multi_ ? Line{"EXEC"} : unsent_[0]))
    return world_.coverage.hit(Path::kCongestion, store != nullptr && store->commits.congested());
  inside_multi_ = false;
  Request request = std::exchange(unsent_, {});
  for (const Line& line : request) world_.trace("{} is sent {}", host_.name, text_of(line));

  if (!checking_) return expected_.push_back({});
  if (store == nullptr) {
    const bool follows = !host_.router()->leader().empty();
    expected_.push_back(
        {std::move(request), refusal(follows ? ErrorKind::kNotLeader : ErrorKind::kUnavailable)});
    return;
  }
  expected_.push_back(predict(std::move(request), before));
}

CheckedClient::Expectation CheckedClient::predict(Request request, const Gauges& before) {
  const Gauges after = read_gauges();
  Term& term = *host_.term();
  const bool writes = std::ranges::any_of(request, test::is_write);
  const std::string& command = request[0][0];
  if (after.unprepared != before.unprepared) {
    world_.coverage.hit(Path::kLoadFailed);
    if (term.model.records_edges || !host_.store()->cache.has_everything() ||
        host_.store()->cache.is_short())
      return {std::move(request), refusal(ErrorKind::kUnavailable)};
    violated("{} needed a node, though all keys were resident", text_of(request[0]));
  }
  if (writes && before.journal_full && command != "UF.CONFIG") {
    world_.coverage.hit(Path::kJournalFull);
    return {std::move(request), refusal(ErrorKind::kUnavailable)};
  }

  Expectation expected{request, Reply::array(), host_.term(),
                       {},      writes,         term.survived.has_value()};
  world_.coverage.hit(Path::kAskedDeposedLeader, expected.deposed);
  world_.coverage.hit(Path::kOlderSetsMended,
                      host_.store()->entry.counters().edges.are_being_mended());
  world_.coverage.hit(Path::kSoleCharge, !writes && host_.store()->jobs.has_sole_charge());
  if (after.capacity_refusals != before.capacity_refusals) {
    world_.coverage.hit(Path::kCapacityRefusal);
    if (command != "UF.ADD" && term.model.options["oversize"] != "refuse")
      violated("{} was refused for capacity", text_of(request[0]));
    expected.reply = refusal(ErrorKind::kCapacity);
  } else if (may_rework(request[0]) && session_.lock()->is_blocked() &&
             after.reworks == before.reworks) {
    defer(expected);
  } else if (command != "UF.CHANGES" && !is_administration(request[0])) {
    for (const Line& line : request) {
      expected.reply.elements.push_back(term.model.run(line));
      host_.note_capacity(before.position);
    }
    if (request.size() == 1) expected.reply = Reply(expected.reply.elements[0]);
    world_.coverage.hit(Path::kRuleRefusal, expected.reply == refusal(ErrorKind::kDenied));
    if (after.effects != before.effects || command == "UF.CONFIG") {
      term.writes.push_back({std::move(request), after.position - host_.store()->entry.empty()});
    }
  }
  expected.extent = {term.writes.size(), term.model.end_of_feed()};
  // What is answered beside a job in sole charge concerns other sets, and comes before its write.
  if (host_.store()->jobs.has_sole_charge() && !term.writes.empty())
    expected.extent = {term.writes.size() - 1, 0};
  return expected;
}

// Its sets are held, so its reply is known already. It stays the connection's last command.
void CheckedClient::defer(Expectation& expected) {
  expected.reply = Model(expected.term->model).run(expected.request[0]);
  const auto is_over = [this, session = session_, turn = replies_taken_ + expected_.size()] {
    return session.expired() || replies_taken_ > turn;
  };
  host_.defer_write(is_over, [this] {
    Expectation& made = expected_.back();
    Term& term = *made.term;
    const OpenEntry& entry = host_.store()->entry;
    host_.note_capacity(entry.position());
    term.model.run(made.request[0]);
    term.writes.push_back({made.request, entry.position() - entry.empty()});
    made.extent = {term.writes.size(), term.model.end_of_feed()};
  });
}

void CheckedClient::check(const Expectation& expected, const Reply& reply) {
  const Line& first = expected.request[0];
  if (world_.tracing())
    world_.trace("{} answers {}: {}", host_.name, text_of(first), text_of(reply));
  const auto check_part = [&](const Line& line, const Reply& wanted, const Reply& part) {
    if (expected.term && test::reads_nodes(line) && is_refusal(part, ErrorKind::kUnavailable))
      return world_.coverage.hit(Path::kValueUnavailable);
    const bool is_page = line[0] == "UF.EXPORT" && wanted.type == Reply::Type::kArray;
    if (!(is_page ? is_first_page_of(wanted, part) : test::agrees(line, wanted, part)))
      violated("{} answered {}, not {}", text_of(line), text_of(part), text_of(wanted));
  };
  if (!expected.term) return check_part(first, expected.reply, reply);

  // A plain refusal promises that nothing changed, so a write cannot get one when its term ends.
  const bool unknown = is_refusal(reply, ErrorKind::kUnknownOutcome);
  world_.coverage.hit(Path::kUnknownOutcome, unknown);
  const bool unavailable = is_refusal(reply, ErrorKind::kUnavailable);
  if (expected.term->over && (unknown || (unavailable && !expected.wrote))) return;
  if (expected.deposed && !unavailable)
    violated("a deposed leader answered {} with {}", text_of(first), text_of(reply));

  if (is_administration(first)) return check_administration(expected, reply);
  if (!unavailable) expected.term->reveal(expected.extent);
  if (first[0] == "UF.CHANGES") return check_feed(expected, reply);
  if (expected.request.size() == 1 || reply.elements.size() != expected.request.size())
    return check_part(first, expected.reply, reply);
  for (size_t i = 0; i < expected.request.size(); ++i)
    check_part(expected.request[i], expected.reply.elements[i], reply.elements[i]);
}

// A page starts at the cursor, and reaches at least as far as the feed did when it was asked for.
void CheckedClient::check_feed(const Expectation& expected, const Reply& reply) {
  if (is_refusal(reply, ErrorKind::kLimit)) return;  // The cursor is too old.
  const Model& model = expected.term->model;
  const uint64_t cursor = std::stoull(expected.request[0][1]);
  if (reply.is_error()) {
    // The cursor may be from a deposed leader's future, or from before a rebuild.
    if (cursor <= expected.extent.end_of_feed) violated("the feed answered {}", reply.text);
    return;
  }
  const uint64_t end = std::stoull(reply.elements[0].text);
  std::vector<Reply> events = reply.elements[1].elements;
  const uint64_t begin = end - events.size();
  if ((cursor != 0 && begin != cursor) || begin < model.first_event ||
      end < expected.extent.end_of_feed || end > model.end_of_feed()) {
    violated("the feed from {} gave the events from {} to {}, of those from {} to {} or {}", cursor,
             begin, end, model.first_event, expected.extent.end_of_feed, model.end_of_feed());
  }
  for (uint64_t number = begin; Reply & event : events) {
    std::ranges::sort(event.elements.begin() + 2, event.elements.end(), {}, &Reply::text);
    const Reply& wanted = model.events[number++ - model.first_event];
    if (event != wanted) violated("the feed has {}, not {}", text_of(event), text_of(wanted));
  }
  expected.term->reveal({0, end});
}

void CheckedClient::check_administration(const Expectation& expected, const Reply& reply) {
  const Line& line = expected.request[0];
  if (reply.is_error()) {
    // Changes of nodes are drawn at random, and many make no sense.
    if (line[0] == "UF.NODE" || is_refusal(reply, ErrorKind::kUnavailable)) return;
    violated("{} answered {}", text_of(line), reply.text);
  }
  expected.term->reveal(expected.extent);
  if (line[0] == "UF.VERIFY" && !reply.elements[1].elements.empty())
    violated("UF.VERIFY found {}", text_of(reply.elements[1]));
  if (line[0] == "UF.SETTLE") history_.note_settled(expected.extent.writes);
  world_.coverage.hit(Path::kPurge, line[0] == "UF.PURGE");
  world_.coverage.hit(Path::kNodeAdded, line.size() > 1 && line[1] == "ADD");
  world_.coverage.hit(Path::kReplicaReplaced, line.size() > 1 && line[1] == "REPLACE");
}

}  // namespace uf::simulation
