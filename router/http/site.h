#pragma once

#include <uf/client.h>

#include "libuf/net/access.h"
#include "router/http/protocol.h"

namespace uf::http {

// What each path answers. It asks the router as any client would, and only when it is asked itself.
class Site {
 public:
  Site(Address address, Access access, Client router);

  Response answer(const Request& request);

 private:
  using Clock = std::chrono::steady_clock;

  Response route(const Request& request);
  std::string status();
  void check_serving();
  Response largest_sets();
  Response describe(const std::string& key);
  Response graph(const std::string& key);
  Response shortest_path(const std::string& from, const std::string& to);

  Address address_;
  Access access_;
  Client router_;
  Response sets_;
  Clock::time_point sets_expire_;
};

}  // namespace uf::http
