#include <doctest/doctest.h>

#include "tests/support/process.h"

namespace uf::test {
namespace {

TEST_CASE("on licences and poems, precision and recall against exact similarity reach 0.99") {
  const auto data = public_data();
  if (!data) return;
  const Outcome outcome =
      run({source_directory() / "tools/bench/dedup_accuracy", *data, "--ufctl", program("ufctl")});
  CHECK_MESSAGE(outcome.status == 0, (outcome.out + outcome.err));
}

}  // namespace
}  // namespace uf::test
