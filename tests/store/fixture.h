#pragma once

#include <doctest/doctest.h>
#include <uf/embedded.h>

#include "tests/support/cluster.h"
#include "tests/support/keys.h"

namespace uf::test {

// An embedded store that can be closed and opened again.
struct Embedded {
  explicit Embedded(const StoreOptions& options = {}, unsigned nodes = 4)
      : store(std::in_place, files.path(), options, nodes), client(store->client()) {}

  void reopen(const StoreOptions& options = {}) {
    client = Client();
    store.emplace(files.path(), options);
    client = store->client();
  }

  std::string error(std::initializer_list<std::string_view> words) {
    return error_of([&] { client.call(words); });
  }

  Scratch files;
  std::optional<EmbeddedStore> store;
  Client client;
};

}  // namespace uf::test
