#include "libuf/net/event_loop.h"

#include <sched.h>

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/signal_set.hpp>
#include <asio/steady_timer.hpp>
#include <optional>
#include <utility>

namespace uf {
namespace {

bool has_several_processors() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) > 1;
}

}  // namespace

struct EventLoop::Parts {
  asio::io_context context{1};
  asio::executor_work_guard<asio::io_context::executor_type> work{context.get_executor()};
  std::optional<asio::signal_set> signals;
  Clock::time_point expects_until;
  bool stays_awake = false;

  // Asio looks for events without waiting as long as it has something else to run.
  void stay_awake() {
    stays_awake = Clock::now() < expects_until;
    if (stays_awake) asio::post(context, [this] { stay_awake(); });
  }
};

EventLoop::EventLoop() : parts_(std::make_unique<Parts>()) {}
EventLoop::~EventLoop() = default;

asio::io_context& EventLoop::context() { return parts_->context; }
void EventLoop::run() { context().run(); }
void EventLoop::run_ready() { context().poll(); }
void EventLoop::stop() { context().stop(); }
void EventLoop::post(std::function<void()> work) { asio::post(context(), std::move(work)); }

bool EventLoop::run_until(const std::function<bool()>& condition, Clock::time_point deadline) {
  while (!condition()) {
    if (context().run_one_until(deadline) == 0) return false;
  }
  return true;
}

void EventLoop::expect_another_soon() {
  constexpr std::chrono::microseconds kMoment(50);
  static const bool kSenderCanRun = has_several_processors();
  if (!kSenderCanRun) return;
  const Clock::time_point now = Clock::now();
  if (now < std::exchange(parts_->expects_until, now + kMoment) && !parts_->stays_awake)
    parts_->stay_awake();
}

void EventLoop::stop_on_signals() {
  parts_->signals.emplace(context(), SIGTERM, SIGINT)
      .async_wait([this](std::error_code error, int) {
        if (!error) stop();
      });
}

struct Alarm::Timer {
  asio::steady_timer timer;
  std::function<void()> ring;
  bool is_set = false;
};

Alarm::Alarm(EventLoop& loop, std::function<void()> ring)
    : timer_(new Timer{asio::steady_timer(loop.context()), std::move(ring)}) {}

Alarm::~Alarm() = default;

void Alarm::ring_by(EventLoop::Clock::time_point time) {
  if (std::exchange(timer_->is_set, true) && timer_->timer.expiry() <= time) return;
  timer_->timer.expires_at(time);
  timer_->timer.async_wait([weak = std::weak_ptr(timer_)](std::error_code cancelled) {
    const auto alive = weak.lock();
    if (alive && !cancelled && std::exchange(alive->is_set, false)) alive->ring();
  });
}

struct Ticker::Timer : std::enable_shared_from_this<Timer> {
  Timer(EventLoop& loop, std::chrono::milliseconds period, std::function<void()> tick)
      : period(period), alarm(loop, [this, tick = std::move(tick)] {
          const auto alive = shared_from_this();  // The tick may destroy its ticker.
          tick();
          set_alarm();
        }) {}

  void set_alarm() { alarm.ring_by(EventLoop::Clock::now() + period); }

  std::chrono::milliseconds period;
  Alarm alarm;
};

Ticker::Ticker(EventLoop& loop, std::chrono::milliseconds period, std::function<void()> tick)
    : timer_(std::make_shared<Timer>(loop, period, std::move(tick))) {
  timer_->set_alarm();
}

Ticker::~Ticker() = default;

}  // namespace uf
