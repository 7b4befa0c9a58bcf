#include "tools/ufctl/printing.h"

#include <unistd.h>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/output/set_writer.h"

namespace uf::ctl {

std::string shown(std::string_view bytes) {
  static const bool on_terminal = isatty(STDOUT_FILENO) != 0;
  return on_terminal ? printable(bytes) : std::string(bytes);
}

void print_line(std::string_view line) {
  if (std::fwrite(line.data(), 1, line.size(), stdout) != line.size() ||
      std::fputc('\n', stdout) == EOF) {
    fail("cannot write to standard output");
  }
}

std::string as_json(const Reply& reply) {
  if (reply.is_nil()) return "null";
  if (reply.type == Reply::Type::kInteger) return std::to_string(reply.number);
  std::string json;
  const bool is_map = reply.type == Reply::Type::kMap;
  if (!is_map && reply.type != Reply::Type::kArray) {
    output::append_json(json, reply.text);
    return json;
  }
  json = is_map ? "{" : "[";
  for (size_t i = 0; i < reply.elements.size(); ++i) {
    if (i > 0) json += is_map && i % 2 == 1 ? ':' : ',';
    json += as_json(reply.elements[i]);
  }
  return json + (is_map ? '}' : ']');
}

}  // namespace uf::ctl
