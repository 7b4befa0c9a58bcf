#pragma once

#include <chrono>
#include <functional>
#include <memory>

namespace asio {
class io_context;
}

namespace uf {

// An Asio event loop for one thread. Asio's headers stay inside this folder's source files.
class EventLoop {
 public:
  using Clock = std::chrono::steady_clock;

  EventLoop();
  ~EventLoop();

  void run();  // Until stop.
  // Runs until the condition holds. False if the deadline came first.
  bool run_until(const std::function<bool()>& condition, Clock::time_point deadline);
  void run_ready();  // What can run without waiting.

  // Notes a request whose answer took no waiting. While those come in quick succession, the loop
  // polls for a moment before it sleeps, since being woken costs the sender more than the request.
  void expect_another_soon();

  // Any thread may call these two.
  void post(std::function<void()> work);
  void stop();

  void stop_on_signals();  // SIGTERM and SIGINT.

  asio::io_context& context();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

// Calls `ring` once for each time that it is set, unless it is destroyed first.
class Alarm {
 public:
  Alarm(EventLoop& loop, std::function<void()> ring);
  ~Alarm();

  void ring_by(EventLoop::Clock::time_point time);  // Does nothing if it is set for earlier.

 private:
  struct Timer;
  std::shared_ptr<Timer> timer_;
};

// Calls `tick` again and again, until it is destroyed.
class Ticker {
 public:
  Ticker(EventLoop& loop, std::chrono::milliseconds period, std::function<void()> tick);
  ~Ticker();

 private:
  struct Timer;
  std::shared_ptr<Timer> timer_;
};

}  // namespace uf
