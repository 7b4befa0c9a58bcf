#pragma once

#include <thread>

#include "libuf/net/event_loop.h"

namespace uf {

// Runs blocking work off the event loop, one job at a time and in order.
class Worker {
 public:
  // Finishes the jobs that were given, and drops the follow-ups that have not run.
  virtual ~Worker() = default;

  // A job returns its follow-up, or null. That runs on the event loop.
  using Job = std::function<std::function<void()>()>;
  virtual void run(Job job) = 0;
};

class ThreadWorker : public Worker {
 public:
  explicit ThreadWorker(EventLoop& home) : home_(home), thread_([this] { jobs_.run(); }) {}

  ~ThreadWorker() override {
    jobs_.post([this] { jobs_.stop(); });
    thread_.join();
  }

  void run(Job job) override {
    jobs_.post([&home = home_, alive = std::weak_ptr(alive_), job = std::move(job)] {
      if (auto follow_up = job()) {
        home.post([alive, follow_up = std::move(follow_up)] {
          if (!alive.expired()) follow_up();
        });
      }
    });
  }

 private:
  EventLoop& home_;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
  EventLoop jobs_;
  std::thread thread_;
};

}  // namespace uf
