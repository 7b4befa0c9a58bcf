#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace uf::input {

// The likely encoding of text that is not UTF-8, by ICU's detector, under a name that --encoding
// takes. Nothing if the text may well be Windows-1252.
std::optional<std::string> likely_encoding(std::string_view bytes);

}  // namespace uf::input
