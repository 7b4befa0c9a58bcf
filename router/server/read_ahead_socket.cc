#include "router/server/read_ahead_socket.h"

#include <algorithm>
#include <array>
#include <deque>
#include <utility>

namespace uf {
namespace {

// A read ahead that is under way. If the reader asks meanwhile, it waits here.
struct Piece {
  std::array<char, 64 << 10> bytes;
  std::span<char> reader_buffer;
  Socket::Done reader_done;
};

}  // namespace

// Reads under way keep this alive.
struct ReadAheadSocket::State {
  EventLoop& loop;
  std::unique_ptr<Socket> socket;
  std::deque<char> ahead;
  std::error_code end;  // What follows the bytes ahead, once the input has ended.
  std::weak_ptr<Piece> piece;
  bool is_reading = false;
  bool is_closed = false;

  // Gives the reader what is ahead, or else the end.
  void hand_over(std::span<char> buffer, Done done) {
    const size_t bytes = std::min(buffer.size(), ahead.size());
    const auto last = ahead.begin() + static_cast<ptrdiff_t>(bytes);
    std::copy(ahead.begin(), last, buffer.data());
    ahead.erase(ahead.begin(), last);
    loop.post([done = std::move(done), error = bytes == 0 ? end : std::error_code(), bytes] {
      done(error, bytes);
    });
  }
};

ReadAheadSocket::ReadAheadSocket(EventLoop& loop, std::unique_ptr<Socket> socket)
    : state_(new State{loop, std::move(socket)}) {}

void ReadAheadSocket::read_ahead(std::function<void()> done) {
  if (state_->end || std::exchange(state_->is_reading, true)) return;
  const auto piece = std::make_shared<Piece>();
  state_->piece = piece;
  state_->socket->read_some(piece->bytes, [state = state_, piece, done = std::move(done)](
                                              std::error_code error, size_t bytes) {
    state->is_reading = false;
    state->end = error;
    state->ahead.insert(state->ahead.end(), piece->bytes.data(), piece->bytes.data() + bytes);
    if (piece->reader_done) state->hand_over(piece->reader_buffer, std::move(piece->reader_done));
    if (!state->is_closed) done();
  });
}

void ReadAheadSocket::read_some(std::span<char> buffer, Done done) {
  if (!state_->ahead.empty() || state_->end) return state_->hand_over(buffer, std::move(done));
  if (std::exchange(state_->is_reading, true)) {
    const auto piece = state_->piece.lock();
    piece->reader_buffer = buffer;
    piece->reader_done = std::move(done);
    return;
  }
  state_->socket->read_some(
      buffer, [state = state_, done = std::move(done)](std::error_code error, size_t bytes) {
        state->is_reading = false;
        state->end = error;
        done(error, bytes);
      });
}

size_t ReadAheadSocket::bytes_ahead() const { return state_->ahead.size(); }

void ReadAheadSocket::open(Done done) { state_->socket->open(std::move(done)); }

void ReadAheadSocket::write_some(std::string_view bytes, Done done) {
  state_->socket->write_some(bytes, std::move(done));
}

void ReadAheadSocket::stop_sending() { state_->socket->stop_sending(); }

Socket::Stage ReadAheadSocket::stage() const { return state_->socket->stage(); }

void ReadAheadSocket::close() {
  state_->is_closed = true;
  state_->socket->close();
}

}  // namespace uf
