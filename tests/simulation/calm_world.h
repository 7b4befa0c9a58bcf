#pragma once

#include <deque>

#include "router/journal/local_journal.h"
#include "router/lifecycle/router.h"
#include "storenode/store/storage_node.h"
#include "tests/simulation/drive.h"

namespace uf::simulation {

// A world without faults, where a node answers at any address.
class CalmWorld : public Environment {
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
    explicit Host(World& world)
        : drive(world), node([this] { return drive.open(); }, world.random.next()) {}
    Drive drive;
    StorageNode node;
  };

  struct Jobs : Worker {
    explicit Jobs(CalmWorld& calm) : calm(calm) {}
    void run(Job job) override {
      if (auto follow_up = job()) calm.events_.push_back(std::move(follow_up));
    }
    CalmWorld& calm;
  };

  struct Link : NodeConnection {
    Link(CalmWorld& calm, StorageNode& node) : calm(calm), node(node) {}
    void call(std::string frame, Done done) override {
      calm.events_.emplace_back([alive = std::weak_ptr(trusted), done = std::move(done),
                                 response = node.handle_frame(frame, *trusted)] {
        if (!alive.expired()) done(response, "");
      });
    }
    CalmWorld& calm;
    StorageNode& node;
    std::shared_ptr<bool> trusted = std::make_shared<bool>();
  };

  World world_{0, false};
  Drive journal_{world_};
  std::map<std::string, Host> hosts_;
  std::deque<std::function<void()>> events_;
  Time now_{};
  bool awake_ = false;
};

}  // namespace uf::simulation
