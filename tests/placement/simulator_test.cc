#include <doctest/doctest.h>
#include <uf/error.h>

#include "tests/support/environment.h"
#include "tools/simulate/pairs.h"
#include "tools/simulate/plots.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

Trace parse(const std::string& text) { return read_trace(*input::memory_bytes(text, "t")); }

TEST_CASE("a trace survives being written and read") {
  const Trace trace = generate("planted:0.3:random", 30'000, 12, 1);
  const Trace again = parse(format_trace(trace));
  CHECK(again.origins == trace.origins);
  CHECK(again.unions == trace.unions);
  CHECK(parse("\r\n2\r\n0\t1 \r\n\r\n1 0").unions == std::vector<Union>{{1, 0}});
}

TEST_CASE("a malformed trace is refused with its line and the cause") {
  for (const auto& [text, message] : std::vector<std::pair<std::string, const char*>>{
           {"", "t:1: a trace starts with its item count"},
           {"1 2\n3 4\n", "t:1: a trace starts with its item count"},
           {"a,b\n", "needs --pairs"},
           {"3\n0 1\n", "t:2: 2 starting nodes for 3 items"},
           {"1\n256\n", "t:2: node 256 is not below"},
           {"2\n0 1\n0 2\n", "t:3: there is no item 2"},
           {"2\n0 1\n0 1\n1\n", "t:4: a union is two items"},
           {"2\n0 1\n0 1 1\n", "t:3: a union is two items"},
           {"2\n0 1\n0 -1\n", "t:3: found"},
           {"2\n0 1\n0 1.0\n", "t:3: found"},
           {"2\n0 1\n0 18446744073709551617\n", "t:3: a number is above"}}) {
    const std::string& input = text;
    const doctest::Contains expected(message);
    CHECK_THROWS_WITH(parse(input), expected);
  }
  CHECK_THROWS_WITH(replay(parse("2\n0 2\n"), {Policy::kPaper, 2}),
                    doctest::Contains("item 1 starts on node 2"));
  CHECK_THROWS_WITH(replay(parse("4\n0 0 0 0\n"), {Policy::kPaper, 2}),
                    doctest::Contains("item 3 starts on node 0, which is full"));
}

TEST_CASE("the cost is one for each union across nodes and alpha for each move") {
  const Result result =
      replay(parse("6\n0 0 0 1 1 1\n0 1\n1 3\n3 0\n4 5\n2 4\n"), {Policy::kPaper, 2, 0.4});
  CHECK(result.moves() == 2);
  CHECK(result.remote_unions == 2);
  CHECK(result.cost(10) == 22);
  CHECK(result.optimum == 2);
  CHECK(result.max_load == 4);
}

TEST_CASE("in a file of pairs a new key is born on its partner's node") {
  const test::Scratch scratch;
  const std::string path = scratch.write("pairs.csv", "source,target\na,b\nc,a\nd,e\ne,b\nf,f\n");
  const Result result = replay(read_pairs(path, {}, {}), {Policy::kAdaptive, 4});
  CHECK(result.items == 6);
  CHECK(result.sets == 2);
  CHECK(result.largest_set == 5);
  CHECK(result.moves() == 2);
  CHECK(result.lower_bound == 2);
  CHECK(!result.optimum);
}

TEST_CASE("a plot shows a file's name as text") {
  const std::string svg = plot_loads("<script>&\x1b", replay(parse("2\n0 1\n"), {}));
  CHECK(svg.find("<script") == std::string::npos);
  CHECK(svg.find("&#60;script&#62;&#38;\\x1b") != std::string::npos);
  CHECK(svg.find("nan") == std::string::npos);
}

}  // namespace
}  // namespace uf::simulate
