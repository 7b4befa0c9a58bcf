#include <doctest/doctest.h>

#include "tests/support/certificates.h"
#include "tests/support/etcd_cluster.h"

namespace uf::test {
namespace {

// The commands of all that loads a certificate and its key.
std::vector<Words> programs_with(const Certificate& certificate, const Scratch& files) {
  const auto with = [&](Words command, const std::string& prefix) {
    command.insert(command.end(), {prefix + "-cert", certificate.file, prefix + "-key",
                                   certificate.key_file, "--listen", free_address()});
    return command;
  };
  const std::string router = program("uf-router");
  return {with({program("uf-storenode"), "--data", files.path("node")}, "--tls"),
          with({router, "--data", files.path("router"), "--nodes", free_address(), "--resp", "off",
                "--http", "off"},
               "--tls"),
          with({router, "--etcd", "https://" + free_address(), "--resp", "off", "--http", "off"},
               "--etcd"),
          with({program("ufctl"), "up", "--data", files.path("up"), "--nodes", "1", "--resp", "off",
                "--http", "off"},
               "--tls")};
}

TEST_CASE("no program starts with a key or a certificate that cannot work, and each says why") {
  const Scratch files;
  Certificate given = make_certificate(files, "ours");
  std::string complaint = "it is not the key of the first certificate in " + given.file;
  SUBCASE("another key of the same type") {
    given.key_file = make_certificate(files, "other").key_file;
  }
  SUBCASE("a key of another type") {
    given.key_file = make_certificate(files, "other", {.key_type = "ed448"}).key_file;
  }
  SUBCASE("a missing key") {
    given.key_file = files.path("missing");
    complaint = given.key_file + " for TLS: No such file";
  }
  SUBCASE("a certificate for a key") {
    given.key_file = given.file;
    complaint = "it must hold a private key";
  }
  SUBCASE("a chain that is cut short") {
    const std::string whole = read_file(given.file);
    given.file = files.write("cut", whole + whole.substr(0, whole.size() / 2));
    complaint = "it must hold a certificate and any intermediate ones";
  }
  for (const Words& command : programs_with(given, files)) {
    Process process(command);
    eventually([&] { return !process.running() || contains(process.out(), "ready"); });
    const Outcome outcome = process.stop();
    INFO(command[0], " ", command[1], ": ", outcome.err);
    CHECK(outcome.status == 1);
    CHECK(outcome.out == "");
    CHECK(contains(outcome.err, complaint));
  }
}

TEST_CASE("intermediate certificates reach clients, routers and etcd") {
  const Scratch files;
  const Certificate root = make_certificate(files, "root");
  const Certificate middle = make_certificate(files, "middle", {&root});
  const Certificate leaf = make_certificate(files, "leaf", {&middle, "IP:127.0.0.1"});
  const Certificate chain{files.write("chain", read_file(leaf.file) + read_file(middle.file)),
                          leaf.key_file};
  const EtcdCluster etcd({Host()},
                         {"--cert-file", chain.file, "--key-file", chain.key_file,
                          "--trusted-ca-file", root.file, "--client-cert-auth"},
                         {"--cacert", root.file, "--cert", chain.file, "--key", chain.key_file});
  Words flags = chain.server_flags();
  flags.insert(flags.end(),
               {"--tls-ca", root.file, "--etcd", etcd.urls(), "--etcd-ca", root.file, "--etcd-cert",
                chain.file, "--etcd-key", chain.key_file, "--lease-seconds", "60"});
  const Cluster cluster(1, flags, chain.server_flags());
  Client client({.addresses = {cluster.router.address}, .tls_ca_file = root.file});
  client.set("a", "1");
  CHECK(client.get("a") == "1");
}

}  // namespace
}  // namespace uf::test
