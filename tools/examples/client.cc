#include <uf/client.h>

#include <iostream>

int main(int argc, char** argv) try {
  uf::Client store({.addresses = {argc > 1 ? argv[1] : "127.0.0.1:7400"}});
  store.set("ann@example.com", "Ann");
  store.unite({"ann@example.com", "user:17", "cookie:9f"});
  store.split({"cookie:9f"});  // That was a shared computer.
  for (const uf::Member& member : store.members("user:17", 0, 100, /*with_values=*/true).entries) {
    std::cout << member.key << ' ' << member.value.value_or("-") << '\n';
  }
} catch (const uf::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
