#pragma once

#include "tests/support/process.h"

namespace uf::test {

struct Certificate {
  std::string file;
  std::string key_file;

  Words server_flags() const { return {"--tls-cert", file, "--tls-key", key_file}; }
};

struct CertificateOptions {
  const Certificate* issuer = nullptr;  // With none, it signs itself.
  std::string host;                     // Such as IP:127.0.0.1 or DNS:localhost.
  std::string key_type = "ed25519";
};

// Makes NAME.crt and NAME.key with openssl. Any of these certificates can issue others.
Certificate make_certificate(const Scratch& files, const std::string& name,
                             const CertificateOptions& options = {});

}  // namespace uf::test
