#include "libuf/net/connection.h"

#include <cstring>
#include <utility>

namespace uf {
namespace {

constexpr size_t kSmallestBufferBytes = 16 << 10;
constexpr size_t kLargestIdleBufferBytes = 1 << 20;

}  // namespace

// Operations under way keep this alive, with the buffers that they use.
struct Connection::State : std::enable_shared_from_this<State> {
  std::unique_ptr<Socket> socket;
  std::function<void()> changed;
  bool owned = true;
  bool open = false;
  bool input_ended = false;
  bool failed = false;
  std::error_code first_error;
  std::string reason;
  EventLoop::Clock::time_point last_progress = EventLoop::Clock::now();

  std::unique_ptr<char[]> input;
  size_t input_capacity = 0;
  size_t input_begin = 0;
  size_t input_end = 0;
  bool reading = false;

  std::string output;
  std::string sending;
  size_t sent = 0;
  bool writing = false;

  void finish(std::error_code error, bool& ended) {
    last_progress = EventLoop::Clock::now();
    if (error) {
      ended = true;
      if (!first_error) {
        first_error = error;
        reason = error.message();
      }
    }
    if (owned) changed();
  }

  // Moves the unread bytes to the front, which also keeps frames aligned. The buffer doubles when
  // a read has filled it, so it grows only as bytes really arrive.
  void make_room() {
    const size_t unread = input_end - input_begin;
    size_t wanted = std::max(input_capacity, kSmallestBufferBytes);
    if (input_end == wanted && (unread > wanted / 2 || wanted < kLargestIdleBufferBytes / 4)) {
      wanted *= 2;
    } else if (unread == 0 && wanted > kLargestIdleBufferBytes) {
      wanted = kSmallestBufferBytes;
    }
    std::unique_ptr<char[]> old;
    const char* source = input.get() + input_begin;
    if (wanted != input_capacity) {
      old = std::exchange(input, std::make_unique_for_overwrite<char[]>(wanted));
      input_capacity = wanted;
    }
    if (unread > 0 && source != input.get()) std::memmove(input.get(), source, unread);
    input_begin = 0;
    input_end = unread;
  }

  void read() {
    if (!open || reading || input_ended) return;
    make_room();
    reading = true;
    socket->read_some({input.get() + input_end, input_capacity - input_end},
                      [self = shared_from_this()](std::error_code error, size_t bytes) {
                        self->reading = false;
                        self->input_end += bytes;
                        self->finish(error, self->input_ended);
                      });
  }

  void write() {
    if (!open || writing || failed) return;
    if (sent == sending.size()) {
      if (sending.capacity() > kLargestIdleBufferBytes) std::string().swap(sending);
      sending.clear();
      sending.swap(output);
      sent = 0;
    }
    if (sending.empty()) return;
    writing = true;
    socket->write_some(std::string_view(sending).substr(sent),
                       [self = shared_from_this()](std::error_code error, size_t bytes) {
                         self->writing = false;
                         self->sent += bytes;
                         if (!error && self->owned) self->write();
                         self->finish(error, self->failed);
                       });
  }
};

Connection::Connection(std::unique_ptr<Socket> socket, std::function<void()> changed)
    : state_(std::make_shared<State>()) {
  state_->socket = std::move(socket);
  state_->changed = std::move(changed);
  state_->socket->open([state = state_](std::error_code error, size_t) {
    state->open = !error && state->owned;
    state->write();
    state->finish(error, state->failed);
  });
}

Connection::~Connection() {
  state_->owned = false;
  state_->socket->close();
}

std::string_view Connection::input() const {
  return {state_->input.get() + state_->input_begin, state_->input_end - state_->input_begin};
}

void Connection::consume(size_t bytes) { state_->input_begin += bytes; }
void Connection::read_more() { state_->read(); }
std::string& Connection::output() { return state_->output; }
void Connection::flush() { state_->write(); }
void Connection::stop_sending() { state_->socket->stop_sending(); }

size_t Connection::unsent_bytes() const {
  return state_->output.size() + state_->sending.size() - state_->sent;
}

bool Connection::is_open() const { return state_->open; }
bool Connection::input_ended() const { return state_->input_ended; }
bool Connection::failed() const { return state_->failed; }
const std::string& Connection::reason() const { return state_->reason; }
std::error_code Connection::error() const { return state_->first_error; }
Socket::Stage Connection::stage() const { return state_->socket->stage(); }
EventLoop::Clock::time_point Connection::last_progress() const { return state_->last_progress; }

}  // namespace uf
