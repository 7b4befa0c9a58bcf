// A store that cannot be opened for a reason other than damage is never called damaged or in use.

#include <doctest/doctest.h>
#include <sys/resource.h>
#include <uf/embedded.h>
#include <unistd.h>

#include "tests/damage/damage.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

struct StoppedStore {
  StoppedStore() {
    cluster.client().set("key", "value");
    cluster.stop_all();
  }

  // Runs the command until it works or complains. Returns its complaint, or nothing if it works.
  static std::string complaint_of(Words prefix, const Words& command) {
    prefix.insert(prefix.end(), command.begin(), command.end());
    Process process(prefix);
    // A router that misses its node has opened its journal. Before that, it waits out a shortage.
    const auto works = [&] {
      return !process.out().empty() || contains(process.err(), "does not serve");
    };
    const auto waits = [&] { return contains(process.err(), "starting over"); };
    REQUIRE(eventually([&] { return !process.running() || waits() || works(); }));
    if (works()) return {};
    const std::string complaint = process.err();
    CAPTURE(complaint);
    // The C library says this itself, and aborts.
    if (contains(complaint, "failed to register TLS destructor: out of memory")) return complaint;
    if (!waits()) CHECK(process.wait().status == 1);
    for (const char* untruth : {"in use", "damaged", "corrupt", "bad_alloc", "terminate"})
      CHECK(!contains(complaint, untruth));
    return complaint;
  }

  // Calls `check` with each program's command, and a directory that it opens.
  void for_each_program(const std::function<void(const Words&, const fs::path&)>& check) {
    const Server& node = cluster.nodes[0];
    SUBCASE("a node") { check(node.command, node.directory); }
    SUBCASE("a router") { check(cluster.router.command, cluster.router.directory); }
    SUBCASE("ufctl") {
      check({program("ufctl"), "--data", cluster.files.path(), "get", "key"},
            cluster.router.directory);
    }
  }

  Cluster cluster{1};
};

// For root, this gives up the right to ignore permissions.
Words as_plain_user() {
  if (geteuid() != 0) return {};
  return {"setpriv", "--inh-caps=-all", "--bounding-set=-dac_override,-dac_read_search"};
}

TEST_CASE_FIXTURE(StoppedStore, "a missing permission is named") {
  for_each_program([](const Words& command, const fs::path& directory) {
    for (const char* part : {"", "LOCK", "UFSTORE", "CURRENT", "MANIFEST", ".sst", ".log"}) {
      const fs::path path = *part == '\0' ? directory : files_named(directory, part).at(0);
      CAPTURE(path);
      const fs::perms before = fs::status(path).permissions();
      fs::permissions(path, fs::perms::none);
      const std::string complaint = complaint_of(as_plain_user(), command);
      fs::permissions(path, before);
      CHECK_MESSAGE(contains(complaint, "Permission denied; run as the user"), complaint);
    }
    CHECK(complaint_of(as_plain_user(), command) == "");
  });
}

TEST_CASE_FIXTURE(StoppedStore, "a file in the place of a directory is named") {
  for_each_program([](const Words& command, const fs::path& directory) {
    fs::remove_all(directory);
    overwrite(directory, "a file");
    const std::string complaint = complaint_of({}, command);
    CHECK_MESSAGE(contains(complaint, "Not a directory; a part of that path is a file"), complaint);
  });
}

// A sanitizer needs descriptors of its own, and terabytes of addresses.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
TEST_CASE_FIXTURE(StoppedStore, "too few descriptors are named, wherever they run out") {
  for_each_program([](const Words& command, const fs::path&) {
    size_t limit = 8;
    for (; limit < 400; limit += limit < 32 ? 1 : 7) {
      const std::string complaint =
          complaint_of({"prlimit", "--nofile=" + std::to_string(limit)}, command);
      if (complaint.empty()) break;
      CHECK_MESSAGE(contains(complaint, "open files"), complaint);
    }
    CHECK((limit > 8 && limit < 400));
  });
}

TEST_CASE_FIXTURE(StoppedStore, "too little memory is named, wherever it runs out") {
  for_each_program([](const Words& command, const fs::path&) {
    const auto limited_to = [](size_t mib) { return "--as=" + std::to_string(mib << 20); };
    size_t mib = 16;
    while (mib < 1000 && run({"prlimit", limited_to(mib), command[0], "--version"}).status != 0)
      mib += 4;
    size_t complaints = 0;
    for (; mib < 1000; mib += 3, ++complaints) {
      const std::string complaint = complaint_of({"prlimit", limited_to(mib)}, command);
      if (complaint.empty()) break;
      CHECK_MESSAGE(contains(complaint, "memory"), complaint);
    }
    CHECK((complaints > 0 && mib < 1000));
  });
}

TEST_CASE("ufctl says so when its input outgrows its memory") {
  const Outcome outcome = run({"prlimit", "--as=500000000", program("ufctl"), "simulate",
                               "--workload", "clusters", "--items", "400000000"});
  CHECK(outcome.status == 1);
  CHECK_MESSAGE(contains(outcome.err, "out of memory"), outcome.err);
}

TEST_CASE_FIXTURE(StoppedStore, "the library throws only its own Error, and can be tried again") {
  rlimit before{};
  REQUIRE(getrlimit(RLIMIT_NOFILE, &before) == 0);
  std::optional<EmbeddedStore> store;
  for (rlimit fewer{3, before.rlim_max}; !store && fewer.rlim_cur < 200; ++fewer.rlim_cur) {
    setrlimit(RLIMIT_NOFILE, &fewer);
    std::string error = "another exception";
    CHECK_NOTHROW(error = error_of([&] { store.emplace(cluster.files.path()); }));
    setrlimit(RLIMIT_NOFILE, &before);
    CHECK_MESSAGE((store || contains(error, "Too many open files; raise")), error);
  }
  REQUIRE(store.has_value());
  CHECK(store->client().get("key") == "value");
  CHECK(contains(error_of([&] { EmbeddedStore(cluster.files.path()); }), "by this process"));
}
#endif

}  // namespace
}  // namespace uf::test
