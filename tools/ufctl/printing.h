#pragma once

#include <uf/reply.h>

#include <string>
#include <string_view>

namespace uf::ctl {

// A user's bytes for standard output: exact for a pipe, and with control characters escaped for a
// terminal.
std::string shown(std::string_view bytes);
void print_line(std::string_view line);

// A reply as JSON. Bytes that are not UTF-8 become {"hex": "..."}. Unlike nlohmann-json, it
// escapes every character that a terminal would obey, so use it for whatever holds keys or values.
std::string as_json(const Reply& reply);

inline Reply count_reply(uint64_t count) { return Reply::integer(static_cast<int64_t>(count)); }
Reply strings(const std::vector<std::string>& texts);

// A map of these names and values, and the value of one name in a map.
Reply named(std::initializer_list<std::string_view> names, const std::vector<Reply>& values);
const Reply& field(const Reply& map, std::string_view name);

}  // namespace uf::ctl
