#include "tests/simulation/simulation.h"

#include <algorithm>

#include "tests/simulation/node_audit.h"

namespace uf::simulation {
namespace {

constexpr Time kLongestWait = 10s;  // In a healed world, where all takes milliseconds.
constexpr size_t kMaxUnanswered = 12;

}  // namespace

Simulation::Simulation(World& world)
    : world_(world),
      scenario_(world.random),
      deployment_(world, scenario_),
      workloads_(deployment_),
      faults_(deployment_) {
  world_.trace("{}\n  workloads: {}\n  faults: {}", scenario_.text(), workloads_.text(),
               faults_.text());
  for (RouterHost& host : deployment_.routers) {
    for (size_t i = 0; i < scenario_.clients; ++i)
      take_turn(clients_.emplace_back(world_, deployment_.history, host));
  }
}

void Simulation::run() {
  if (scenario_.rebuild == Scenario::Rebuild::kNone) {
    work(scenario_.requests);
  } else {
    work(scenario_.requests / 2);
    rebuild();
    work(scenario_.requests / 4);
  }
  audit();
}

// Ends in mid-flight: replies are outstanding, and faults are yet to pass.
void Simulation::work(size_t requests, Time longest) {
  requests_left_ = requests;
  faults_.begin();
  for (const Time end = world_.now() + longest; requests_left_ > 0 && world_.now() < end;) {
    world_.step();
    faults_.maybe_strike();
  }
  requests_left_ = 0;
  faults_.end();
}

// A turn that falls due while the router is paused runs as it wakes, like a request that waited in
// its socket.
void Simulation::take_turn(CheckedClient& client) {
  world_.after(world_.random.between(100us, scenario_.pause), [this, &client] {
    take_turn(client);
    if (requests_left_ == 0 && client.idle()) return;
    client.host().timeline.after({}, [this, &client] {
      const bool serves = client.host().store() != nullptr;
      if (!serves && !world_.random.one_in(10)) return;
      client.resume();
      for (size_t left = world_.random.between(1, 5); left > 0 && requests_left_ > 0; --left) {
        if (client.unanswered() >= kMaxUnanswered || !client.send(workloads_.next())) break;
        requests_left_ -= serves;
      }
    });
  });
}

// A rebuild is hardest if one node has heard nothing of what the others have done.
void Simulation::leave_unsettled() {
  constexpr Time kSpan = 200ms;
  if (!world_.random.one_in(3)) {
    for (const std::string& address : world_.random.pick(deployment_.members()))
      deployment_.network.host(address).cut_off_until = world_.now() + kSpan;
  }
  workloads_.before_rebuild = true;
  work(scenario_.requests / 4, kSpan);
  workloads_.before_rebuild = false;
}

void Simulation::rebuild() {
  const bool settled = scenario_.rebuild == Scenario::Rebuild::kSettled;
  settle();
  const std::vector<Replicas> members = deployment_.members();
  if (!settled) leave_unsettled();

  world_.trace("FAULT: the journal is lost");
  world_.coverage.hit(settled ? Path::kSettledRebuild : Path::kUnsettledRebuild);
  faults_.keep_old_journal();
  deployment_.history.lose_journal();
  deployment_.shared_log.wipe();
  deployment_.options.nodes = members;
  deployment_.options.rebuild = true;
  for (RouterHost& host : deployment_.routers) {
    // The operator takes longer than any request stays on its way.
    host.crash(400ms);
    host.drive.wipe();
  }
  for (NodeHost& host : deployment_.network.hosts) {
    if (world_.random.one_in(2)) continue;
    host.crash(1ms);
    host.drive.lose_unsynced();
  }
  rebuild_from_nodes(settled);
}

void Simulation::rebuild_from_nodes(bool settled) {
  for (size_t crashes = world_.random.below(3); crashes > 0; --crashes) {
    RouterHost& host = world_.random.pick(deployment_.routers);
    wait_until("a router starts", [&] { return host.router() != nullptr; });
    for (size_t steps = world_.random.below(300); steps > 0; --steps) world_.step();
    world_.trace("FAULT: kill a router");
    host.crash(5ms);
  }
  const Model found = read_contents();
  Store& store = *wait_for_leader().store();
  const Position repaired = store.entry.position();
  deployment_.history.adopt(found, settled);
  // Replicas that lag have yet to finish the moves that the journal's loss interrupted.
  for (Position position = 1; position <= repaired; ++position)
    deployment_.history.note_capacity(position, UINT64_MAX);
  deployment_.options.rebuild = false;
}

void Simulation::wait_until(const char* what, const std::function<bool()>& condition) {
  for (const Time end = world_.now() + kLongestWait; !condition(); world_.step()) {
    if (world_.now() < end) continue;
    Router* router = deployment_.routers[0].router();
    violated("waited in vain until {}; {}", what, router != nullptr ? router->reason() : "");
  }
}

RouterHost& Simulation::wait_for_leader() {
  wait_until("a router serves", [&] { return deployment_.leader() != nullptr; });
  return *deployment_.leader();
}

void Simulation::settle() {
  wait_until("every request is answered",
             [&] { return std::ranges::all_of(clients_, &CheckedClient::idle); });
  ask({{"UF.SETTLE"}}, &CheckedClient::send);
  wait_until("the store is at rest", [&] { return is_at_rest(deployment_); });
}

// Faults that were armed earlier may still go off, so any request may have to be repeated.
Reply Simulation::ask(const Request& request, bool (CheckedClient::*send)(Request)) {
  for (const Time end = world_.now() + kLongestWait;;) {
    RouterHost& leader = wait_for_leader();
    CheckedClient& client =
        *std::ranges::find(clients_, &leader, [](auto& one) { return &one.host(); });
    client.take_last_reply();
    (client.*send)(request);
    wait_until("an operator's request is answered", [&] { return client.idle(); });
    const Reply reply = client.take_last_reply().value_or(refusal(ErrorKind::kUnavailable));
    if (!reply.is_error()) return reply;
    if (world_.now() > end) violated("{} keeps failing: {}", text_of(request[0]), reply.text);
    const Time retry = world_.now() + 10ms;
    wait_until("it is time to try again", [&] { return world_.now() > retry; });
  }
}

Model Simulation::read_contents() {
  const auto read = [&](const Line& line) { return ask({line}, &CheckedClient::send_unchecked); };
  Line keys = {"MGET"};
  Line index_keys = {"UF.INDEX.GET"};
  for (size_t i = 0; i < scenario_.keys; ++i) keys.push_back(key_name(i));
  for (size_t i = 0; i < kIndexKeys; ++i) index_keys.push_back(index_key_name(i));
  const Reply values = read(keys);
  keys[0] = "UF.MFIND";
  const Reply names = read(keys);
  const Reply entries = read(index_keys);

  std::map<std::string, uint64_t> births;
  for (std::string cursor; cursor != "0";) {
    const Reply page = read({"SCAN", cursor.empty() ? "0" : cursor, "COUNT", "7"});
    cursor = page.elements[0].text;
    for (const Reply& key : page.elements[1].elements) {
      if (!births.emplace(key.text, births.size()).second)
        violated("SCAN lists {} twice", key.text);
    }
  }
  const auto birth = [&](const std::string& key) {
    if (!births.contains(key)) violated("SCAN leaves {} out", key);
    return births.at(key);
  };
  const Store& store = *wait_for_leader().store();
  Model found{.first_event = store.feed.end(), .next_serial = births.size()};
  for (size_t i = 0; i < scenario_.keys; ++i) {
    if (names.elements[i].is_nil()) continue;
    found.items[key_name(i)] = {birth(key_name(i)), birth(names.elements[i].text),
                                values.elements[i].as_optional_string()};
  }
  for (size_t i = 0; i < scenario_.keys; ++i) {
    if (!names.elements[i].is_nil() && found.members(key_name(i))[0] != names.elements[i].text)
      violated("the set of {} is not named by its oldest member", key_name(i));
  }
  for (size_t i = 0; i < kIndexKeys; ++i) {
    if (!entries.elements[i].is_nil()) found.index[index_key_name(i)] = entries.elements[i].text;
  }
  OptionTexts options = store.config.settings.texts();
  for (const char* name : kOptionNames) found.options[name] = text_of(options[name]);
  read_edges(found);
  return found;
}

void Simulation::read_edges(Model& found) {
  found.records_edges = found.options["keep-edges"] == "true";
  for (const auto& [key, item] : found.items) {
    if (!found.records_edges || found.members(key)[0] != key) continue;
    for (std::string cursor; cursor != "0";) {
      const Reply page =
          ask({{"UF.EDGES", key, "CURSOR", cursor.empty() ? "0" : cursor, "COUNT", "7"}},
              &CheckedClient::send_unchecked);
      cursor = page.elements[0].text;
      for (const Reply& edge : page.elements[1].elements) {
        const std::vector<Reply>& fields = edge.elements;
        found.edges.push_back(
            {fields[0].text, fields[1].text, fields[2].text, fields[4].as_optional_string()});
      }
    }
  }
}

void Simulation::audit() {
  settle();
  ask({{"UF.VERIFY"}}, &CheckedClient::send);
  const Model found = read_contents();
  const Reply sets = ask({{"UF.SETS", "TOP", "1000"}}, &CheckedClient::send_unchecked);
  const Model& model = deployment_.history.latest().model;  // A new term may begin in any ask.
  if (const std::string difference = model.difference(found); !difference.empty())
    violated("after healing, {}", difference);
  check_census(model, sets);
  settle();
  check_nodes(deployment_);
}

}  // namespace uf::simulation
