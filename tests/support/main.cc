#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <csignal>

#include "tests/support/environment.h"

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  const int status = doctest::Context(argc, argv).run();
  constexpr int kSkippedForCTest = 77;
  return status == 0 && uf::test::anything_skipped() ? kSkippedForCTest : status;
}
