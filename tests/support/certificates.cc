#include "tests/support/certificates.h"

#include "libuf/base/check.h"

namespace uf::test {

Certificate make_certificate(const Scratch& files, const std::string& name,
                             const CertificateOptions& options) {
  Certificate made{files.path(name + ".crt"), files.path(name + ".key")};
  Words words = {"openssl", "req",         "-x509",   "-newkey",     options.key_type, "-noenc",
                 "-subj",   "/CN=" + name, "-keyout", made.key_file, "-out",           made.file};
  if (options.issuer != nullptr)
    words.insert(words.end(), {"-CA", options.issuer->file, "-CAkey", options.issuer->key_file});
  if (!options.host.empty())
    words.insert(words.end(), {"-addext", "subjectAltName=" + options.host});
  const Outcome outcome = run(words);
  if (outcome.status != 0) fail("openssl made no certificate: {}", outcome.err);
  return made;
}

}  // namespace uf::test
