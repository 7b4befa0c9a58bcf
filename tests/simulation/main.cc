// Runs the fault simulation for a range of seeds, or replays one.

#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "libuf/base/log.h"
#include "libuf/program/flags.h"
#include "tests/simulation/simulation.h"

namespace uf::simulation {
namespace {

std::string last_words;

// A failed UF_CHECK or a bad pointer ends the whole run, which must still name the seed.
void name_seed_and_die(int signal) {
  std::ignore = write(STDERR_FILENO, last_words.data(), last_words.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

struct Run {
  std::string violation;
  Coverage coverage;
  uint64_t fingerprint;  // Nearly everything that happens draws a random number.
};

Run run_seed(uint64_t seed, bool tracing) {
  last_words = fmt::format("seed {} ended the process\n", seed);
  World world(seed, tracing);
  std::string violation;
  try {
    Simulation(world).run();
  } catch (const Violation& found) {
    violation = found.what;
  } catch (const std::exception& error) {
    violation = fmt::format("uncaught: {}", error.what());
  }
  return {violation, world.coverage, world.random.next() ^ world.now().count()};
}

struct Program {
  std::optional<uint64_t> replay;
  uint64_t first = 1;
  uint64_t seeds = 100;
  uint64_t most_failures = 10;
  bool require_coverage = false;

  void declare(Flags flags) {
    flags.add("--replay SEED", replay, "Run this one seed, and print all that happens");
    flags.add("--first SEED", first, "The first seed of the range");
    flags.add("--seeds N", seeds, "How many seeds to run");
    flags.add("--most-failures N", most_failures, "Stop after this many");
    flags.toggle("--require-coverage", require_coverage, "Fail if a rare path was never reached");
    flags.action([this] { return replay ? run_one(*replay) : run_range(); });
  }

  static int run_one(uint64_t seed) {
    std::setvbuf(stdout, nullptr, _IOLBF, 0);  // Keeps the trace in step with the log.
    log::set_level(log::Level::kInfo);
    const std::string violation = run_seed(seed, true).violation;
    fmt::print("seed {}: {}\n", seed, violation.empty() ? "passed" : violation);
    return violation.empty() ? 0 : 1;
  }

  int run_range() const {
    constexpr uint64_t kSeedsPerRerun = 50;
    log::set_level(log::Level::kOff);
    std::array<uint64_t, kPathCount> reached{};
    uint64_t failures = 0;
    uint64_t seed = first;
    for (; seed < first + seeds && failures < most_failures; ++seed) {
      Run run = run_seed(seed, false);
      if (seed % kSeedsPerRerun == 0 && run_seed(seed, false).fingerprint != run.fingerprint)
        run.violation = "it runs differently the second time";
      for (size_t path = 0; path < kPathCount; ++path) reached[path] += run.coverage.reached[path];
      if (run.violation.empty()) continue;
      ++failures;
      fmt::print("seed {}: {}\n", seed, run.violation);
      std::fflush(stdout);
    }

    fmt::print("{} of {} seeds failed{}\n", failures, seed - first,
               failures > 0 ? "; see one with --replay SEED" : ". Seeds that reached:");
    if (failures > 0) return 1;
    for (size_t path = 0; path < kPathCount; ++path)
      fmt::print("{:7}  {}\n", reached[path], kPathNames[path]);
    return require_coverage && std::ranges::count(reached, 0) > 0 ? 1 : 0;
  }
};

}  // namespace
}  // namespace uf::simulation

int main(int argc, char** argv) {
  for (const int signal : {SIGABRT, SIGSEGV})
    std::signal(signal, uf::simulation::name_seed_and_die);
  uf::simulation::Program program;
  return uf::run_program("fault-simulation", "Runs the real router and nodes under seeded faults.",
                         argc, argv, [&](uf::Flags flags) { program.declare(flags); });
}
