#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

#include "libuf/base/check.h"
#include "router/runtime/tasks.h"

namespace uf {

// Tells a long loop when to let the clients have a turn.
class Pace {
 public:
  explicit Pace(size_t work_per_step) : work_per_step_(work_per_step) {}
  static Pace unbroken() { return Pace(SIZE_MAX); }

  bool is_unbroken() const { return work_per_step_ == SIZE_MAX; }
  bool step_ends_after(size_t work) {
    done_ += work;
    if (done_ < work_per_step_) return false;
    done_ = 0;
    return true;
  }

 private:
  size_t work_per_step_;
  size_t done_ = 0;
};

// What all jobs' coroutines have in common.
class JobState {
 public:
  static std::suspend_always initial_suspend() { return {}; }
  static std::suspend_always final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(Progress progress) {
    progress_ = progress;
    return {};
  }
  void unhandled_exception() { error_ = std::current_exception(); }

 private:
  template <typename T>
  friend class Job;

  Progress poll() {
    if (awaited_ != nullptr) {
      if (const Progress progress = awaited_->poll(); progress != Progress::kDone) return progress;
      awaited_ = nullptr;
    }
    handle_.resume();
    return handle_.done() ? Progress::kDone : progress_;
  }

  std::coroutine_handle<> handle_;
  JobState* awaited_ = nullptr;
  Progress progress_ = Progress::kBusy;
  std::exception_ptr error_;
};

template <typename T>
struct JobResult {
  void return_value(T result) { value = std::move(result); }
  T take() { return std::move(value).value(); }

  std::optional<T> value;
};
template <>
struct JobResult<void> {
  static void return_void() {}
  static void take() {}
};

// Long work, written as a plain function that pauses. It ends a step with `co_yield
// Progress::kBusy`, waits with `co_yield Progress::kWaiting`, and calls another job with
// `co_await`. It starts when it is first polled, and may be destroyed at any pause. What it takes
// by reference must outlive it.
template <typename T = void>
class [[nodiscard]] Job {
 public:
  struct promise_type : JobState, JobResult<T> {
    Job get_return_object() { return Job(*this); }
  };

  Job(Job&& other) noexcept : state_(std::exchange(other.state_, nullptr)) {}
  ~Job() {
    if (state_ != nullptr) state_->handle_.destroy();
  }

  Progress poll() { return state_->poll(); }  // Until it is done.
  T result() {                                // Then this, which throws what the job threw.
    if (state_->error_) std::rethrow_exception(state_->error_);
    return state_->take();
  }
  T run_unbroken() {  // For one that has no reason to pause.
    UF_CHECK(poll() == Progress::kDone);
    return result();
  }

  bool await_ready() { return poll() == Progress::kDone; }
  template <typename Caller>
  void await_suspend(std::coroutine_handle<Caller> caller) {
    caller.promise().awaited_ = state_;
    caller.promise().progress_ = state_->progress_;
  }
  T await_resume() { return result(); }

 private:
  explicit Job(promise_type& state) : state_(&state) {
    state.handle_ = std::coroutine_handle<promise_type>::from_promise(state);
  }

  promise_type* state_;
};

}  // namespace uf
