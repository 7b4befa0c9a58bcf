#include <uf/client.h>
#include <uf/partitioner.h>

#include <iostream>

int main() {
  uf::Partitioner bins(8, 2);
  bins.add(0, 1);
  try {
    const uf::Client client({.addresses = {"no port"}});
  } catch (const uf::Error&) {
    std::cout << bins.value(0) << " caught\n";
  }
}
