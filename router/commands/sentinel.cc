#include "router/commands/sentinel.h"

#include "libuf/base/text.h"
#include "router/commands/glob.h"
#include "router/lifecycle/router.h"

namespace uf {

std::optional<Address> known_leader(const Router& router, const Address& own) {
  if (!router.is_replicated() || router.state() == Router::State::kServing) return own;
  if (router.state() != Router::State::kStandingBy) return {};
  try {
    return Address::parse(router.leader_resp());
  } catch (const Error&) {
    return {};  // The leader runs with --resp off.
  }
}

std::vector<Reply> Subscriptions::follow(const Address& leader) {
  std::vector<Reply> messages;
  if (last_leader_ && last_leader_->text() == leader.text()) return messages;
  // A client that subscribed during an election needs the news too, though it has no old leader.
  const Address old = std::exchange(last_leader_, leader).value_or(leader);
  // node-redis listens for this one, and not for +switch-master.
  if (old.text() != leader.text())
    publish("+sdown", fmt::format("master {} {} {}", kServiceName, old.host, old.port), messages);
  publish("+switch-master",
          fmt::format("{} {} {} {} {}", kServiceName, old.host, old.port, leader.host, leader.port),
          messages);
  return messages;
}

void Subscriptions::publish(std::string_view channel, std::string_view text,
                            std::vector<Reply>& messages) const {
  if (channels_.contains(std::string(channel))) {
    messages.push_back(
        Reply::array({Reply::string("message"), Reply::string(channel), Reply::string(text)}));
  }
  for (const std::string& pattern : patterns_) {
    if (!matches_glob(pattern, channel)) continue;
    messages.push_back(Reply::array({Reply::string("pmessage"), Reply::string(pattern),
                                     Reply::string(channel), Reply::string(text)}));
  }
}

}  // namespace uf
