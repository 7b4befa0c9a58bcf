#pragma once

#include "router/commands/session.h"

namespace uf {

// Turns one connection's bytes into commands, and its replies into bytes.
class Protocol {
 public:
  // Commands that have been read, with all their words in one list.
  struct Commands {
    std::vector<std::string_view> words;
    std::vector<uint32_t> ends;
  };

  virtual ~Protocol() = default;

  // Appends up to `count` whole commands from the start of `input`, and returns how many bytes it
  // is done with. The words point into `input` or into the protocol, and last until the next call.
  // Throws if the input is malformed or a request has more than `limit_bytes`, but not before the
  // commands ahead of it have been handed over.
  virtual size_t read(std::string_view input, size_t limit_bytes, size_t count,
                      Commands& commands) = 0;

  // The bytes may be held back until flush.
  virtual void write(Session::Response response, std::string& output) = 0;
  virtual void flush(std::string& output) = 0;

  // Whether its clients, when a router does not serve, wait or turn to another on their own.
  virtual bool clients_find_the_leader() const = 0;
};

std::unique_ptr<Protocol> make_native_protocol();
std::unique_ptr<Protocol> make_resp_protocol();

}  // namespace uf
