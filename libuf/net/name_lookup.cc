#include "libuf/net/name_lookup.h"

#include <netdb.h>

#include <array>
#include <map>
#include <mutex>
#include <thread>

#include "libuf/base/check.h"

namespace uf {
namespace {

using Clock = EventLoop::Clock;

// A slow answer may come when its callers have given up, so it is kept for their next try. A quick
// one is hardly kept at all, so a host that has moved is found at once.
constexpr int kTimeKeptPerTimeTaken = 10;
constexpr Clock::duration kLongestTimeKept = std::chrono::minutes(1);

class LookupErrors : public std::error_category {
 public:
  const char* name() const noexcept override { return "getaddrinfo"; }
  std::string message(int code) const override { return gai_strerror(code); }
};

std::error_code lookup_error(int code) {
  static const LookupErrors category;
  return code == EAI_SYSTEM ? std::error_code(errno, std::system_category())
                            : std::error_code(code, category);
}

HostAddresses ask_system(const std::string& host, int flags = 0) {
  const addrinfo wanted{.ai_flags = flags, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host.c_str(), nullptr, &wanted, &found))
    return {lookup_error(code)};
  HostAddresses addresses;
  for (const addrinfo* one = found; one != nullptr; one = one->ai_next) {
    std::array<char, NI_MAXHOST> text{};
    UF_CHECK(getnameinfo(one->ai_addr, one->ai_addrlen, text.data(), text.size(), nullptr, 0,
                         NI_NUMERICHOST) == 0);
    addresses.numeric.emplace_back(text.data());
  }
  freeaddrinfo(found);
  return addresses;
}

// The names that this process is looking up, and the answers that it keeps. Any thread may call.
class Names {
 public:
  using Tell = std::function<void(const HostAddresses&)>;  // Runs under the lock, on any thread.

  // Never destroyed, since a lookup may end while the process exits.
  static Names& of_process() {
    static auto* const names = new Names;
    return *names;
  }

  void ask(const std::string& host, const NameLookup* caller, Tell tell) {
    const std::lock_guard lock(mutex_);
    std::erase_if(kept_, [now = Clock::now()](const auto& one) { return one.second.until < now; });
    if (const auto kept = kept_.find(host); kept != kept_.end())
      return tell(kept->second.addresses);
    try {
      if (!under_way_.contains(host)) std::thread([this, host] { look_up(host); }).detach();
    } catch (const std::system_error& no_thread) {
      return tell({no_thread.code()});
    }
    under_way_[host][caller] = std::move(tell);
  }

  void withdraw(const std::string& host, const NameLookup* caller) {
    const std::lock_guard lock(mutex_);
    if (const auto callers = under_way_.find(host); callers != under_way_.end())
      callers->second.erase(caller);
  }

 private:
  struct Kept {
    HostAddresses addresses;
    Clock::time_point until;
  };

  void look_up(const std::string& host) {
    const auto start = Clock::now();
    const HostAddresses addresses = ask_system(host);
    const auto end = Clock::now();
    const std::lock_guard lock(mutex_);
    if (!addresses.error) {
      const auto time_kept = std::min((end - start) * kTimeKeptPerTimeTaken, kLongestTimeKept);
      kept_[host] = {addresses, end + time_kept};
    }
    for (const auto& [caller, tell] : under_way_[host]) tell(addresses);
    under_way_.erase(host);
  }

  std::mutex mutex_;
  std::map<std::string, std::map<const NameLookup*, Tell>> under_way_;
  std::map<std::string, Kept> kept_;
};

}  // namespace

NameLookup::NameLookup(EventLoop& loop, std::string host, Done done)
    : host_(std::move(host)), done_(std::make_shared<Done>(std::move(done))) {
  auto tell = [&loop, weak = std::weak_ptr(done_)](const HostAddresses& addresses) {
    loop.post([weak, addresses] {
      if (const auto waiting = weak.lock()) (*waiting)(addresses);
    });
  };
  // A host that is an IP address already needs no thread.
  const HostAddresses itself = ask_system(host_, AI_NUMERICHOST);
  itself.error ? Names::of_process().ask(host_, this, std::move(tell)) : tell(itself);
}

NameLookup::~NameLookup() { Names::of_process().withdraw(host_, this); }

HostAddresses wait_for_addresses(const std::string& host) {
  EventLoop loop;
  HostAddresses found;
  const NameLookup lookup(loop, host, [&](const HostAddresses& addresses) {
    found = addresses;
    loop.stop();
  });
  loop.run();
  return found;
}

}  // namespace uf
