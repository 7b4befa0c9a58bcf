#include "tests/operations/operating.h"

#include "libuf/base/check.h"

namespace uf::test {

void fill(Client& client, size_t keys, size_t set_size, const std::string& prefix) {
  Client::Pairs pairs;
  Client::Pairs values;
  for (size_t i = 0; i < keys; ++i) {
    pairs.emplace_back(prefix + std::to_string(i - i % set_size), prefix + std::to_string(i));
    values.emplace_back(pairs.back().second, fmt::format("value {}", i));
  }
  for (const Reply& name : client.unite_pairs(pairs)) name.check();
  client.set_many(values);
  client.settle();
}

std::string output_of(const Outcome& outcome) {
  if (outcome.status != 0) fail("status {}: {}{}", outcome.status, outcome.out, outcome.err);
  return outcome.out;
}

std::string ready_field(const std::string& line, const std::string& name) {
  const std::string rest = line.substr(line.find(' ' + name + '=')).substr(name.size() + 2);
  return rest.substr(0, rest.find_first_of(" \n"));
}

WebPage fetch(const std::string& url, const Words& curl_flags) {
  Words words = {"curl", "--silent",    "--noproxy",    "*", "--max-time",
                 "60",   "--write-out", "%{http_code}", url};
  words.insert(words.end(), curl_flags.begin(), curl_flags.end());
  const std::string out = run(words).out;
  return {std::stoi(out.substr(out.size() - 3)), out.substr(0, out.size() - 3)};
}

Load::Load(std::function<void(size_t)> step)
    : thread_([this, step = std::move(step)] {
        failure_ = error_of([&] {
          for (; !stopping_; ++steps_) step(steps_);
        });
        stopping_ = true;
      }) {}

std::string Load::stop() {
  stopping_ = true;
  if (thread_.joinable()) thread_.join();
  return failure_;
}

void Load::wait_for_more(size_t steps) const {
  const size_t goal = steps_ + steps;
  if (!eventually([&] { return steps_ >= goal || stopping_; })) fail("the load has stalled");
}

}  // namespace uf::test
