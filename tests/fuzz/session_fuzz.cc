// Feeds bytes, in pieces, through a protocol into a real session, on a router with two nodes in
// memory. The first byte chooses the protocol and the pieces' size. Whatever the commands did, the
// store must verify afterwards.

#include <deque>

#include "libuf/base/log.h"
#include "libuf/wire/client_messages.h"
#include "router/journal/local_journal.h"
#include "router/lifecycle/router.h"
#include "router/server/protocol.h"
#include "storenode/store/storage_node.h"
#include "tests/simulation/drive.h"

namespace {

using namespace uf;

// A world without faults, where a node answers at any address.
class Bench : public Environment {
 public:
  Time now() override { return now_; }
  uint64_t milliseconds_since_1970() override { return now_ / 1ms; }
  uint64_t random() override { return world_.random.next() | 1; }
  void wake() override { awake_ = true; }
  void wake_at(Time) override {}  // Time moves on whenever nothing is awake.

  std::unique_ptr<Journal> make_journal() override {
    return make_local_journal([this] { return journal_.open(); }, std::make_unique<Jobs>(*this));
  }
  std::unique_ptr<NodeConnection> connect(const std::string& address) override {
    return std::make_unique<Link>(*this, hosts_.try_emplace(address, world_).first->second.node);
  }

  // False if it takes long, as a blocking read or a low rate of moves may.
  bool run_until(Router& router, const std::function<bool()>& condition) {
    constexpr int kMaxPolls = 300;
    for (int polls = 0; polls < kMaxPolls; ++polls) {
      if (condition()) return true;
      if (!std::exchange(awake_, false)) now_ += 20ms;
      router.poll();
      for (; !events_.empty(); events_.pop_front()) events_.front()();
    }
    return false;
  }

 private:
  struct Host {
    explicit Host(simulation::World& world)
        : drive(world), node([this] { return drive.open(); }, world.random.next()) {}
    simulation::Drive drive;
    StorageNode node;
  };

  struct Jobs : Worker {
    explicit Jobs(Bench& bench) : bench(bench) {}
    void run(Job job) override {
      if (auto follow_up = job()) bench.events_.push_back(std::move(follow_up));
    }
    Bench& bench;
  };

  struct Link : NodeConnection {
    Link(Bench& bench, StorageNode& node) : bench(bench), node(node) {}
    void call(std::string frame, Done done) override {
      bench.events_.emplace_back([alive = std::weak_ptr(trusted), done = std::move(done),
                                  response = node.handle_frame(frame, *trusted)] {
        if (!alive.expired()) done(response, "");
      });
    }
    Bench& bench;
    StorageNode& node;
    std::shared_ptr<bool> trusted = std::make_shared<bool>();
  };

  simulation::World world_{0, false};
  simulation::Drive journal_{world_};
  std::map<std::string, Host> hosts_;
  std::deque<std::function<void()>> events_;
  Time now_{};
  bool awake_ = false;
};

void converse(Bench& bench, Router& router, Protocol& protocol, std::string_view input,
              size_t piece) {
  const Access access;
  Session session(router, access, [] {});
  std::string output;
  const auto take_replies = [&] {
    while (auto response = session.take()) protocol.write(std::move(*response), output);
    protocol.flush(output);
    return session.idle();
  };
  try {
    for (size_t begin = 0, end = 0; !session.peer().is_leaving;) {
      Protocol::Commands commands;
      const size_t used = protocol.read(input.substr(begin, end - begin), 1 << 16, 4, commands);
      UF_CHECK(used <= end - begin);
      begin += used;
      for (size_t first = 0; const size_t last : commands.ends) {
        const Words words = Words(commands.words).subspan(first, last - first);
        first = last;
        if (!bench.run_until(router, [&] { return take_replies(), session.offer(words); })) return;
      }
      if (used > 0 || !commands.ends.empty()) continue;
      if (end == input.size()) break;
      end = std::min(input.size(), end + piece);
    }
  } catch (const Error& error) {
    session.refuse(error);
  }
  bench.run_until(router, take_replies);
}

void verify(Bench& bench, Router& router) {
  const Access access;
  Session session(router, access, [] {});
  UF_CHECK(session.offer(std::array<std::string_view, 1>{"UF.VERIFY"}));
  std::optional<Session::Response> response;
  if (bench.run_until(router, [&] { return (response = session.take()).has_value(); }))
    UF_CHECK(response->reply.as_array()[1].elements.empty());
}

// Random bytes are seldom a Cap'n Proto message, so they are laid over one.
std::string over_native_request(std::string_view bytes) {
  Batch batch;
  batch.add({"UF.UNION", "a", "b"}).add({"SET", "a", "value"}).add({"UF.MEMBERS", "b"});
  std::string frame;
  put_client_request(frame, batch);
  frame.resize(std::max(frame.size(), bytes.size()));
  for (size_t i = 0; i < bytes.size(); ++i) frame[i] ^= bytes[i];
  return frame;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  log::set_level(log::Level::kOff);
  Bench bench;
  Router router(bench, {.nodes = {{"a:1"}, {"b:1"}},
                        .store = {.reserve = 2, .keep_edges = data[0] % 2 == 1}});
  UF_CHECK(bench.run_until(router, [&] { return router.store() != nullptr; }));

  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  const size_t piece = 1 + data[0] / 8;
  if (data[0] % 8 == 0) {
    converse(bench, router, *make_native_protocol(), over_native_request(bytes), piece);
  } else {
    converse(bench, router, *make_resp_protocol(), bytes, piece);
  }
  verify(bench, router);
  return 0;
}
