#pragma once

#include <memory>
#include <string>

#include "libuf/net/address.h"

namespace uf {

class Tls;

enum class Rights { kNone, kRead, kWrite };

// Who may talk to a server, and how a client proves itself.
struct Access {
  std::string secret;       // Empty if anyone may.
  std::string read_secret;  // Allows reading only.
  std::string tls_certificate_file;
  std::string tls_key_file;
  std::string tls_ca_file;  // For the connections that this process makes.
  bool insecure = false;    // Listen beyond loopback without a secret.

  // Takes the same time wherever the offered secret differs.
  Rights rights_of(std::string_view offered) const;

  // Throws if listening there would open the store to the network with no secret.
  void check_may_listen(const Address& address) const;

  // Null without TLS.
  std::shared_ptr<Tls> server_tls() const;
  std::shared_ptr<Tls> client_tls() const;
};

}  // namespace uf
