#pragma once

#include <fmt/core.h>

#include "tests/support/raw_client.h"

// The bytes that a Redis client expects, for tests that compare them whole.
namespace uf::test {

inline std::string bulk(std::string_view text) {
  return fmt::format("${}\r\n{}\r\n", text.size(), text);
}

inline std::string bulks(std::string header, const Words& words) {
  header += "\r\n";
  for (const std::string& word : words) header += bulk(word);
  return header;
}

// For replies that may come in pieces.
inline void check_receives(const RawClient& client, const std::string& expected) {
  std::string received;
  while (received.size() < expected.size() && expected.starts_with(received)) {
    const std::string piece = client.receive();
    if (piece.empty()) break;
    received += piece;
  }
  CHECK(received == expected);
}

inline void check_answers(const RawClient& client, const std::string& command,
                          const std::string& expected) {
  INFO(command);
  client.send(command + "\r\n");
  check_receives(client, expected);
}

}  // namespace uf::test
