#include "libuf/net/access.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <array>

#include "libuf/base/check.h"
#include "libuf/net/tls.h"

namespace uf {
namespace {

// Comparing digests hides the secret's length too.
bool same_secret(std::string_view a, std::string_view b) {
  const auto digest = [](std::string_view text) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> result{};
    SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), result.data());
    return result;
  };
  return CRYPTO_memcmp(digest(a).data(), digest(b).data(), SHA256_DIGEST_LENGTH) == 0;
}

}  // namespace

Rights Access::rights_of(std::string_view offered) const {
  if (secret.empty() || same_secret(offered, secret)) return Rights::kWrite;
  return !read_secret.empty() && same_secret(offered, read_secret) ? Rights::kRead : Rights::kNone;
}

void Access::check_may_listen(const Address& address) const {
  if (secret.empty() && !read_secret.empty()) {
    fail("a read-only secret needs a full secret beside it; give --secret-file or UF_SECRET");
  }
  if (secret.empty() && !insecure && !address.is_loopback()) {
    fail(
        "listening on {} would open the store to the network; give a secret with --secret-file or "
        "UF_SECRET, or pass --insecure",
        address.text());
  }
}

std::shared_ptr<Tls> Access::server_tls() const {
  if (tls_certificate_file.empty() && tls_key_file.empty()) return nullptr;
  if (tls_certificate_file.empty() || tls_key_file.empty())
    fail("--tls-cert and --tls-key go together");
  auto tls = std::make_shared<Tls>();
  tls->identify_as(tls_certificate_file, tls_key_file);
  return tls;
}

std::shared_ptr<Tls> Access::client_tls() const {
  if (tls_ca_file.empty()) return nullptr;
  auto tls = std::make_shared<Tls>();
  tls->trust(tls_ca_file);
  return tls;
}

}  // namespace uf
