#pragma once

#include <string>
#include <system_error>
#include <vector>

#include "libuf/net/event_loop.h"

// Turns host names into IP addresses. The system's lookup can be neither timed nor cancelled, so
// each name gets a thread of its own, which all who ask for that name share and nobody joins. A
// slow name thus delays no other name, no timeout and no exit.

namespace uf {

struct HostAddresses {
  std::error_code error;
  std::vector<std::string> numeric;  // Such as 127.0.0.1 or ::1. At least one, or else an error.
};

// One caller's wait for a name.
class NameLookup {
 public:
  using Done = std::function<void(const HostAddresses&)>;

  // Calls `done` on the loop, unless this is destroyed first. The loop must outlive it.
  NameLookup(EventLoop& loop, std::string host, Done done);
  NameLookup(const NameLookup&) = delete;
  NameLookup& operator=(const NameLookup&) = delete;
  ~NameLookup();

 private:
  std::string host_;
  std::shared_ptr<Done> done_;
};

// Blocks, so it is only for a program's start.
HostAddresses wait_for_addresses(const std::string& host);

// What to say of a peer whose name is still being looked up when the time for it runs out.
inline constexpr const char* kSlowNameProblem =
    "its name was not looked up in time; check the name servers";

}  // namespace uf
