#pragma once

#include <uf/reply.h>

#include <set>

#include "libuf/net/address.h"

namespace uf {

class Router;

// The name under which Redis clients ask a Sentinel for the leader.
inline constexpr std::string_view kServiceName = "ufstore";

// The RESP address of the router that leads, as far as this one knows. If that is `own`, it may
// have been deposed unawares. Nothing during an election, or while it is cut off from etcd.
std::optional<Address> known_leader(const Router& router, const Address& own);

// What one connection listens to. Only changes of leader are ever published. Their messages are
// made when the client can take them, so one that does not read costs no memory.
class Subscriptions {
 public:
  enum class Kind : uint8_t { kChannel, kPattern };
  static constexpr size_t kMaxCount = 64;
  static constexpr size_t kMaxNameBytes = 256;

  size_t count() const { return channels_.size() + patterns_.size(); }
  std::set<std::string>& names(Kind kind) { return kind == Kind::kChannel ? channels_ : patterns_; }

  void start_from(std::optional<Address> leader) { last_leader_ = std::move(leader); }
  // The messages that are due if this is the leader now. Usually none.
  std::vector<Reply> follow(const Address& leader);

 private:
  void publish(std::string_view channel, std::string_view text, std::vector<Reply>& messages) const;

  std::set<std::string> channels_;
  std::set<std::string> patterns_;
  std::optional<Address> last_leader_;
};

}  // namespace uf
