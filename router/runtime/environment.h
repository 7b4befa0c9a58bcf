#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "router/journal/journal.h"

namespace uf {

using Time = std::chrono::microseconds;  // Since some fixed moment, or a span.

// A connection to one storage node. It may be destroyed at any time, also inside its callback,
// and makes no call after that.
class NodeConnection {
 public:
  // With a failure, the frame is empty and the connection is of no more use.
  using Done = std::function<void(std::string_view frame, const std::string& failure)>;

  virtual ~NodeConnection() = default;
  // One call at a time. `done` never runs inside it.
  virtual void call(std::string frame, Done done) = 0;
};

// All that the router knows of the world. A server supplies the real one, and the fault simulation
// a seeded one. Everything happens on one thread.
class Environment {
 public:
  virtual ~Environment() = default;

  virtual Time now() = 0;
  virtual uint64_t milliseconds_since_1970() = 0;
  virtual uint64_t random() = 0;  // Never 0.
  // Asks for a call of Router::poll soon. It is also due every few milliseconds regardless.
  virtual void wake() = 0;
  // Asks for one at that time. An earlier such request may take its place, so ask in every poll.
  virtual void wake_at(Time time) = 0;

  virtual std::unique_ptr<Journal> make_journal() = 0;
  virtual std::unique_ptr<NodeConnection> connect(const std::string& address) = 0;
};

}  // namespace uf
