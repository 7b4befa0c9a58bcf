#include "libuf/net/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <cstring>

#include "libuf/base/check.h"

namespace uf {
namespace {

class CertificateErrors : public std::error_category {
 public:
  const char* name() const noexcept override { return "X509"; }
  std::string message(int code) const override {
    return fmt::format("certificate verify failed ({})", X509_verify_cert_error_string(code));
  }
};

const std::error_category& certificate_errors() {
  static const CertificateErrors category;
  return category;
}

[[noreturn]] void fail_on_file(const std::string& file, std::string_view expected) {
  const unsigned long error = ERR_get_error();  // The first one is the cause of the others.
  ERR_clear_error();
  if (ERR_SYSTEM_ERROR(error))
    fail("cannot use {} for TLS: {}", file, std::strerror(ERR_GET_REASON(error)));
  const char* reason = ERR_reason_error_string(error);
  fail("cannot use {} for TLS: {}; it must hold {} in PEM form", file,
       reason != nullptr ? reason : "it cannot be read", expected);
}

}  // namespace

Tls::Tls() : context_(SSL_CTX_new(TLS_method()), SSL_CTX_free) {
  UF_CHECK(context_ != nullptr);
  SSL_CTX_set_min_proto_version(context_.get(), TLS1_2_VERSION);
}

void Tls::identify_as(const std::string& certificate_file, const std::string& key_file) {
  ERR_clear_error();
  // The key goes first, so that every mismatch shows in the last check, whatever the key's type.
  if (SSL_CTX_use_PrivateKey_file(context_.get(), key_file.c_str(), SSL_FILETYPE_PEM) != 1)
    fail_on_file(key_file, "a private key");
  if (SSL_CTX_use_certificate_chain_file(context_.get(), certificate_file.c_str()) != 1)
    fail_on_file(certificate_file, "a certificate and any intermediate ones");
  if (SSL_CTX_check_private_key(context_.get()) != 1) {
    ERR_clear_error();
    fail(
        "cannot use {} for TLS: it is not the key of the first certificate in {}; give that "
        "certificate's key, and put any intermediate certificates after it",
        key_file, certificate_file);
  }
}

void Tls::trust(const std::string& authorities_file) {
  ERR_clear_error();
  if (authorities_file.empty()) {
    UF_CHECK(SSL_CTX_set_default_verify_paths(context_.get()) == 1);
  } else if (SSL_CTX_load_verify_file(context_.get(), authorities_file.c_str()) != 1) {
    fail_on_file(authorities_file, "the authorities' certificates");
  }
  SSL_CTX_set_verify(context_.get(), SSL_VERIFY_PEER, nullptr);
}

SSL* Tls::new_session(const std::string& host) const {
  SSL* session = SSL_new(context_.get());
  UF_CHECK(session != nullptr);
  if (!host.empty() && X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(session), host.c_str()) != 1) {
    UF_CHECK(SSL_set1_host(session, host.c_str()) == 1);
    SSL_set_tlsext_host_name(session, host.c_str());
  }
  return session;
}

std::error_code certificate_error(const SSL* session) {
  static_assert(X509_V_OK == 0);
  return {static_cast<int>(SSL_get_verify_result(session)), certificate_errors()};
}

bool is_certificate_error(std::error_code error) {
  return error && error.category() == certificate_errors();
}

}  // namespace uf
