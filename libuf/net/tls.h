#pragma once

#include <memory>
#include <string>
#include <system_error>

struct ssl_st;
struct ssl_ctx_st;

namespace uf {

// Certificates, shared by many sockets. Where a pointer to one is null, it means plain TCP.
class Tls {
 public:
  Tls();  // With no certificate yet, for TLS 1.2 or later.

  // These read PEM files, and throw an error that names the one at fault.
  //
  // Shows peers this certificate, and the intermediate ones that follow it in its file.
  void identify_as(const std::string& certificate_file, const std::string& key_file);
  // Requires that one of these vouches for the peer. With no file, the system's authorities.
  void trust(const std::string& authorities_file);

  // The caller owns the session. If it dials, `host` is what the peer's certificate must name.
  ssl_st* new_session(const std::string& host) const;

 private:
  std::unique_ptr<ssl_ctx_st, void (*)(ssl_ctx_st*)> context_;
};

// Why this session did not trust its peer's certificate, or no error if it found no fault.
std::error_code certificate_error(const ssl_st* session);
bool is_certificate_error(std::error_code error);

}  // namespace uf
