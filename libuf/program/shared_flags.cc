#include "libuf/program/shared_flags.h"

#include <malloc.h>

#include <csignal>
#include <fstream>

#include "libuf/base/check.h"
#include "libuf/base/descriptors.h"
#include "libuf/base/log.h"

namespace uf {
namespace {

std::string read_secret(const std::string& file, const char* variable) {
  constexpr size_t kMaxSecretBytes = 1024;
  std::string secret;
  if (!file.empty()) {
    std::ifstream lines(file);
    if (!lines) fail("cannot read the secret file {}", file);
    std::getline(lines, secret);
    if (secret.ends_with('\r')) secret.pop_back();
    if (secret.starts_with("\xEF\xBB\xBF")) secret.erase(0, 3);
    if (secret.empty()) fail("the first line of the secret file {} is empty", file);
  } else if (const char* value = std::getenv(variable)) {
    secret = value;
  }
  if (secret.size() > kMaxSecretBytes) fail("a secret has at most {} bytes", kMaxSecretBytes);
  return secret;
}

}  // namespace

void AccessFlags::declare_for_client(Flags flags) {
  flags.add("--secret-file FILE", secret_file_, "Holds the store's secret; or set UF_SECRET");
  flags.add("--tls-ca FILE", access_.tls_ca_file,
            "Connect with TLS, trusting these authorities (PEM)");
}

void AccessFlags::declare_for_server(Flags flags) {
  flags.add("--read-secret-file FILE", read_secret_file_,
            "Holds a secret that only reads; or set UF_READ_SECRET");
  flags.add("--tls-cert FILE", access_.tls_certificate_file,
            "Serve TLS with this certificate chain (PEM)");
  flags.add("--tls-key FILE", access_.tls_key_file, "The certificate's private key (PEM)");
  flags.toggle("--insecure", access_.insecure, "Listen beyond loopback without a secret");
}

Access AccessFlags::access() const {
  Access access = access_;
  access.secret = read_secret(secret_file_, "UF_SECRET");
  access.read_secret = read_secret(read_secret_file_, "UF_READ_SECRET");
  if (!access.secret.empty() && access.secret == access.read_secret) {
    fail("the read-only secret must differ from the full one");
  }
  return access;
}

void prepare_server_process() {
  log::set_level(log::Level::kInfo);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // The write fails instead, as it does on a full disk.
  // Every large allocation sweeps the fast bins, which costs more than they save.
  mallopt(M_MXFAST, 0);
  raise_descriptor_limit();
}

void announce_ready(std::string_view details) {
  fmt::print("ready {}\n", details);
  std::fflush(stdout);
}

}  // namespace uf
