#pragma once

#include <optional>
#include <string>
#include <string_view>

// The corners of JSON's scalars that simdjson leaves to its callers.
namespace uf::input {

// What a number or a bare word stands for as a cell: itself, or nothing for null. Python's NaN
// counts as null, and its Infinity as a number. Throws uf::Error if the token is not JSON.
std::string_view bare_token_text(std::string_view token);

// Turns each escape of half a surrogate pair in a JSON string into one of U+FFFD. Programs write
// such halves when they cut a text by its UTF-16 length.
void replace_lone_surrogates(std::string& escaped);

// The bytes of "ff00". Nothing if the text is not pairs of hexadecimal digits.
std::optional<std::string> from_hex(std::string_view hex);

}  // namespace uf::input
