#include <uf/embedded.h>

#include <iostream>

int main() {
  uf::EmbeddedStore store("store");
  uf::Client client = store.client();
  client.unite({"a", "b"});
  std::cout << client.find("b").value_or("nothing") << '\n';
}
