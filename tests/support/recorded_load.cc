#include "tests/support/recorded_load.h"

#include <random>

#include "libuf/base/check.h"
#include "tests/model/model.h"
#include "tests/support/keys.h"
#include "tests/support/process.h"

namespace uf::test {
namespace {

constexpr uint64_t kKeysPerGroup = 5;
constexpr uint64_t kGroupsAtOnce = 3;
constexpr uint64_t kOperationsPerGroup = 60;
static_assert(kOperationsPerGroup + kKeysPerGroup <= kMaxHistoryLength);

std::string key_of(uint64_t group, uint64_t number) { return fmt::format("{}/{}", group, number); }

}  // namespace

RecordedLoad::RecordedLoad(ClientOptions options, size_t clients, std::chrono::milliseconds pause,
                           bool keeps_edges)
    : options_(std::move(options)), pause_(pause), keeps_edges_(keeps_edges) {
  if (keeps_edges) Client(options_).call({"UF.CONFIG", "SET", "keep-edges", "true"});
  for (uint64_t seed = 0; seed < clients; ++seed)
    clients_.emplace_back([this, seed](const std::stop_token& stop) { run_client(stop, seed); });
}

void RecordedLoad::run_client(const std::stop_token& stop, uint64_t seed) {
  std::mt19937_64 random(seed);
  Client client(options_);
  for (; !stop.stop_requested(); std::this_thread::sleep_for(pause_)) {
    const uint64_t ticket = tickets_++;
    const uint64_t group =
        ticket / (kGroupsAtOnce * kOperationsPerGroup) * kGroupsAtOnce + ticket % kGroupsAtOnce;
    const auto key = [&] { return key_of(group, random() % kKeysPerGroup); };
    const std::string value = std::to_string(ticket);
    const std::vector<Words> writes = {{"SET", key(), value},
                                       {"SET", key(), value},
                                       {"UF.UNION", key(), key()},
                                       {"UF.UNION", key(), key(), key()},
                                       {"UF.SPLIT", key()},
                                       {"UF.SPLIT", key(), key()},
                                       {"DEL", key()}};
    const std::vector<Words> reads = {{"GET", key()},
                                      {"UF.FIND", key()},
                                      {"UF.SAME", key(), key()},
                                      {"UF.SIZE", key()},
                                      {"UF.MEMBERS", key(), "WITHVALUES"}};
    const std::vector<Words> on_edges = {{"UF.JOIN", "LABEL", "a", "KEYS", key(), key(), key()},
                                         {"UF.JOIN", "LABEL", "b", "KEYS", key(), key()},
                                         {"UF.WHY", key(), key()},
                                         {"UF.EDGES", key()},
                                         {"UF.RETRACT", key(), key()},
                                         {"UF.RETRACT", key(), key(), "LABEL", "a"},
                                         {"UF.DETACH", key()},
                                         {"UF.FORBID", key(), key()},
                                         {"UF.ALLOW", key(), key()},
                                         {"UF.DELSET", key()}};
    const std::vector<Words>& choices =
        *std::array{&writes, &reads, &on_edges}[random() % (keeps_edges_ ? 3 : 2)];
    issue(client, group, choices[random() % choices.size()]);
  }
}

// An operation that is said to have changed nothing is left out, so it had better be so.
void RecordedLoad::issue(Client& client, uint64_t group, Words words) {
  Operation operation{std::move(words), {}, ++clock_};
  try {
    operation.reply = client.run(batch_of(operation.words))[0];
    operation.reply->check();
    writes_ += is_write(operation.words) ? 1 : 0;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kUnavailable || error.kind() == ErrorKind::kNotLeader) return;
    operation.reply = Reply::error(error);
    if (error.kind() == ErrorKind::kUnknownOutcome) operation.reply.reset();
  }
  operation.end = ++clock_;
  const std::lock_guard lock(mutex_);
  histories_[group].push_back(std::move(operation));
}

void RecordedLoad::wait_for_writes(uint64_t count) const {
  const uint64_t goal = writes_ + count;
  if (!eventually([&] { return writes_ >= goal; }, 120s)) fail("the store takes no writes");
}

void RecordedLoad::read_everything() {
  Client client(options_);
  for (auto& [group, history] : histories_) {
    Batch batch;
    for (uint64_t i = 0; i < kKeysPerGroup; ++i)
      batch.add({"UF.MEMBERS", key_of(group, i), "WITHVALUES"});
    std::vector<Reply> replies;
    std::string problem;
    const auto is_read = [&] {
      try {
        for (const Reply& reply : replies = client.run(batch)) reply.check();
        return true;
      } catch (const Error& error) {
        problem = error.what();
        return false;
      }
    };
    if (!eventually(is_read)) fail("cannot read the keys back: {}", problem);
    for (uint64_t i = 0; i < kKeysPerGroup; ++i)
      history.push_back(
          {{"UF.MEMBERS", key_of(group, i), "WITHVALUES"}, replies[i], ++clock_, ++clock_});
  }
}

std::string RecordedLoad::finish() {
  for (std::jthread& client : clients_) client.request_stop();
  clients_.clear();
  read_everything();
  for (const auto& [group, history] : histories_) {
    if (!is_linearizable(history, keeps_edges_)) return describe(history);
  }
  return {};
}

}  // namespace uf::test
