#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace uf {

// The length of the well-formed UTF-8 character that starts `text`, or 0 if there is none.
size_t utf8_length(std::string_view text);

// Text that is safe on a terminal: control characters and bytes that are not UTF-8 become \xNN.
std::string printable(std::string_view text);

// A key as a message shows it: printable, in quotes, and shortened if it is long.
std::string quote(std::string_view text);

bool equal_ignoring_case(std::string_view a, std::string_view b);
std::vector<std::string> split_at(std::string_view text, char separator);

// Nothing unless all of `text` is the number.
std::optional<uint64_t> parse_unsigned(std::string_view text);
std::optional<double> parse_decimal(std::string_view text);

// Whether a key is a word that programs write for a missing id: null, undefined, NaN and the like.
bool is_placeholder(std::string_view key);

}  // namespace uf
