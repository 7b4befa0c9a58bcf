// For LD_PRELOAD: a getaddrinfo that asks no name server. unknown.test has no address, and every
// other name is 127.0.0.1. The name in $SLOW_HOST takes $SLOW_HOST_SECONDS, and says when it
// begins.

#include <dlfcn.h>
#include <netdb.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved words.
extern "C" int getaddrinfo(const char* host, const char* service, const addrinfo* hints,
                           addrinfo** found) {
  const auto real = reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
  addrinfo numeric = hints != nullptr ? *hints : addrinfo{};
  const bool wants_numeric = (numeric.ai_flags & AI_NUMERICHOST) != 0;
  numeric.ai_flags |= AI_NUMERICHOST;
  const int result = real(host, service, &numeric, found);
  if (result != EAI_NONAME || wants_numeric || host == nullptr) return result;

  const std::string name = host;
  const char* slow_host = std::getenv("SLOW_HOST");
  const char* seconds = std::getenv("SLOW_HOST_SECONDS");
  if (slow_host != nullptr && seconds != nullptr && name == slow_host) {
    std::fputs("a slow lookup begins\n", stderr);
    std::this_thread::sleep_for(std::chrono::seconds(std::stoi(seconds)));
  }
  return name == "unknown.test" ? EAI_NONAME : real("127.0.0.1", service, &numeric, found);
}
