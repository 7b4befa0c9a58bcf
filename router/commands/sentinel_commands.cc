// What Redis clients send to find the leader, and to hear of a new one.

#include "libuf/base/text.h"
#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

using Kind = Subscriptions::Kind;

const Address& own_address(const Call& call) {
  if (!call.peer.resp_address) fail("a router answers as a Sentinel only on its RESP port");
  return *call.peer.resp_address;
}

// A Sentinel describes a server in strings alone.
Reply describe_server(std::string_view name, const Address& address, std::string_view role) {
  return Reply::map({Reply::string("name"), Reply::string(name), Reply::string("ip"),
                     Reply::string(address.host), Reply::string("port"),
                     Reply::string(std::to_string(address.port)), Reply::string("flags"),
                     Reply::string(role)});
}

// What a router can say as a Sentinel. Standbys leave no trace in etcd, so the only other router
// that it can know of is the leader.
struct View {
  std::optional<Address> leader;
  bool leader_is_another = false;

  Reply master() const {
    // Unlike a master that is marked as down, an error makes node-redis ask the next router.
    if (!leader) {
      return Reply::error(
          {ErrorKind::kUnavailable, "this router knows of no leader now; ask another, or again"});
    }
    Reply fields = describe_server(kServiceName, *leader, "master");
    for (const char* word :
         {"num-slaves", "0", "num-other-sentinels", leader_is_another ? "1" : "0"})
      fields.elements.push_back(Reply::string(word));
    return fields;
  }

  Reply masters() const { return leader ? Reply::array({master()}) : Reply::array(); }

  Reply address() const {
    if (!leader) return Reply::nil();
    return Reply::array({Reply::string(leader->host), Reply::string(std::to_string(leader->port))});
  }

  Reply other_sentinels() const {
    if (!leader || !leader_is_another) return Reply::array();
    return Reply::array({describe_server(leader->text(), *leader, "sentinel")});
  }
};

void check_service(const Call& call) {
  if (call.args[1] != kServiceName)
    fail("No such master with that name: the service is {}, not {}", kServiceName,
         quote(call.args[1]));
}

Reply answer(const Call& call, const View& view) {
  if (call.args.size() == 1 && call.has_word(0, "MASTERS")) return view.masters();
  if (call.args.size() == 2) {
    if (call.has_word(0, "GET-MASTER-ADDR-BY-NAME"))
      return call.args[1] == kServiceName ? view.address() : Reply::nil();
    if (call.has_word(0, "MASTER")) {
      check_service(call);
      return view.master();
    }
    if (call.has_word(0, "SENTINELS")) {
      check_service(call);
      return view.other_sentinels();
    }
    if (call.has_word(0, "REPLICAS") || call.has_word(0, "SLAVES")) {
      check_service(call);
      return Reply::array();  // Clients would read from them, and a standby serves no reads.
    }
  }
  fail(
      "SENTINEL takes MASTERS, or one of MASTER, GET-MASTER-ADDR-BY-NAME, SENTINELS, REPLICAS and "
      "SLAVES with the name {}",
      kServiceName);
}

Reply standby_role(const std::optional<Address>& leader) {
  return Reply::array({Reply::string("slave"), Reply::string(leader ? leader->host : "?"),
                       Reply::integer(leader ? leader->port : 0),
                       Reply::string(leader ? "connected" : "connect"), Reply::integer(0)});
}

void check_names(const Call& call) {
  own_address(call);
  if (call.args.size() > Subscriptions::kMaxCount)
    fail(ErrorKind::kLimit, "give at most {} channels or patterns", Subscriptions::kMaxCount);
  for (const std::string_view name : call.args) {
    if (name.size() <= Subscriptions::kMaxNameBytes) continue;
    fail(ErrorKind::kLimit, "a channel or pattern has at most {} bytes",
         Subscriptions::kMaxNameBytes);
  }
}

Reply confirmation(std::string_view verb, Reply name, const Subscriptions& subscriptions) {
  return Reply::array(
      {Reply::string(verb), std::move(name), Reply::integer(subscriptions.count())});
}

Reply add_subscriptions(Call& call, const Router& router, Kind kind, std::string_view verb) {
  check_names(call);
  Subscriptions changed = call.peer.subscriptions;  // So that a refusal changes nothing.
  if (changed.count() == 0) changed.start_from(known_leader(router, own_address(call)));
  std::vector<Reply> confirmations;
  for (const std::string_view name : call.args) {
    changed.names(kind).emplace(name);
    confirmations.push_back(confirmation(verb, call.text(name), changed));
  }
  if (changed.count() > Subscriptions::kMaxCount)
    fail(ErrorKind::kLimit, "a connection has at most {} subscriptions", Subscriptions::kMaxCount);
  call.peer.subscriptions = std::move(changed);
  return call.push(std::move(confirmations));
}

Reply drop_subscriptions(Call& call, Kind kind, std::string_view verb) {
  check_names(call);
  Subscriptions& subscriptions = call.peer.subscriptions;
  std::set<std::string>& held = subscriptions.names(kind);
  std::vector<std::string> names(call.args.begin(), call.args.end());
  if (names.empty()) names.assign(held.begin(), held.end());
  std::vector<Reply> confirmations;
  for (const std::string& name : names) {
    held.erase(name);
    confirmations.push_back(confirmation(verb, call.text(name), subscriptions));
  }
  if (names.empty()) confirmations.push_back(confirmation(verb, Reply::nil(), subscriptions));
  return call.push(std::move(confirmations));
}

}  // namespace

Reply sentinel(Call& call, const Router& router) {
  const View view{known_leader(router, own_address(call)), !router.leads()};
  if (router.leads()) call.unless_still_leading(answer(call, View()));
  return answer(call, view);
}

Reply role(Call& call, const Router& router) {
  const Address& own = own_address(call);
  if (!router.leads()) return standby_role(known_leader(router, own));
  call.unless_still_leading(standby_role({}));
  return Reply::array({Reply::string("master"), Reply::integer(0), Reply::array()});
}

Reply subscribe(Call& call, const Router& router) {
  return add_subscriptions(call, router, Kind::kChannel, "subscribe");
}

Reply subscribe_to_patterns(Call& call, const Router& router) {
  return add_subscriptions(call, router, Kind::kPattern, "psubscribe");
}

Reply unsubscribe(Call& call) { return drop_subscriptions(call, Kind::kChannel, "unsubscribe"); }

Reply unsubscribe_from_patterns(Call& call) {
  return drop_subscriptions(call, Kind::kPattern, "punsubscribe");
}

}  // namespace uf::commands
