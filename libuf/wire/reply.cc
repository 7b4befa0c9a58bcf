#include <uf/reply.h>

#include "libuf/base/check.h"

namespace uf {

const Reply& Reply::check() const {
  if (is_error()) throw Error::parse(text);
  return *this;
}

int64_t Reply::as_integer() const {
  if (check().type != Type::kInteger) fail("the reply is not an integer");
  return number;
}

const std::string& Reply::as_string() const {
  if (check().type != Type::kString && type != Type::kStatus) fail("the reply is not a string");
  return text;
}

std::optional<std::string> Reply::as_optional_string() const {
  if (is_nil()) return {};
  return as_string();
}

const std::vector<Reply>& Reply::as_array() const {
  if (check().type != Type::kArray && type != Type::kMap) fail("the reply is not an array");
  return elements;
}

}  // namespace uf
