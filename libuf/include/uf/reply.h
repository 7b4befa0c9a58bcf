#pragma once

#include <uf/error.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace uf {

// What a command answers, in the shapes of the Redis protocol.
struct Reply {
  enum class Type : uint8_t { kNil, kInteger, kString, kStatus, kError, kArray, kMap };

  Type type = Type::kNil;
  int64_t number = 0;           // kInteger.
  std::string text;             // kString, kStatus and kError.
  std::vector<Reply> elements;  // kArray. In a kMap, keys and values alternate.

  static Reply nil() { return {}; }
  static Reply integer(int64_t value) { return {Type::kInteger, value, {}, {}}; }
  static Reply string(std::string_view value) { return {Type::kString, 0, std::string(value), {}}; }
  static Reply status(std::string_view value) { return {Type::kStatus, 0, std::string(value), {}}; }
  static Reply error(const Error& error) { return {Type::kError, 0, error.what(), {}}; }
  static Reply array(std::vector<Reply> all = {}) { return {Type::kArray, 0, {}, std::move(all)}; }
  static Reply map(std::vector<Reply> all = {}) { return {Type::kMap, 0, {}, std::move(all)}; }

  bool is_nil() const { return type == Type::kNil; }
  bool is_error() const { return type == Type::kError; }

  // Each throws the reply's own Error if it is one, and kInvalid if it has another shape.
  const Reply& check() const;
  int64_t as_integer() const;
  const std::string& as_string() const;
  std::optional<std::string> as_optional_string() const;
  const std::vector<Reply>& as_array() const;

  bool operator==(const Reply&) const = default;
};

}  // namespace uf
