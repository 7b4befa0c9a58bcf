#include <doctest/doctest.h>

#include <regex>

#include "tests/support/cluster.h"

namespace uf::test {
namespace {

TEST_CASE("each alert fires when it should, and only then") {
  const Outcome outcome =
      run({"promtool", "test", "rules", source_directory() / "tests/network/alert_cases.yml"});
  CHECK_MESSAGE(outcome.status == 0, outcome.out, outcome.err);
}

TEST_CASE("a router that has just started has every metric that the alerts use") {
  const Cluster cluster(1);
  const std::string metrics =
      run({"curl", "--silent", "--noproxy", "*", cluster.http_address + "/metrics"}).out;
  const std::string rules = read_file(source_directory() / "tools/packaging/prometheus/alerts.yml");
  const std::regex metric("ufstore_[a-z_]+");
  const Words used(std::sregex_token_iterator(rules.begin(), rules.end(), metric), {});
  REQUIRE(!used.empty());
  for (const std::string& name : used)
    CHECK_MESSAGE((contains(metrics, '\n' + name + ' ') || contains(metrics, '\n' + name + '{')),
                  name);
}

}  // namespace
}  // namespace uf::test
