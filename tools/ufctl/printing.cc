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

Reply strings(const std::vector<std::string>& texts) {
  Reply list = Reply::array();
  for (const std::string& text : texts) list.elements.push_back(Reply::string(text));
  return list;
}

Reply named(std::initializer_list<std::string_view> names, const std::vector<Reply>& values) {
  Reply map = Reply::map();
  for (const std::string_view name : names) {
    map.elements.insert(map.elements.end(),
                        {Reply::string(name), values.at(map.elements.size() / 2)});
  }
  return map;
}

const Reply& field(const Reply& map, std::string_view name) {
  for (size_t i = 0; i + 1 < map.elements.size(); i += 2) {
    if (map.elements[i].text == name) return map.elements[i + 1];
  }
  fail("the router's reply has no {}", name);
}

}  // namespace uf::ctl
