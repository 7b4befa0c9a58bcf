#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace uf::dedup {

enum class NormalForm {
  kComposed,  // NFC
  kFolded,    // NFKC with case folding
};

std::string normalized(std::string_view text, NormalForm form);

// The pieces in which a text is normalized. Sorting a run of combining marks takes ICU time in
// proportion to its square, so a run is cut after every 30, as Unicode's stream-safe format does.
// No language has longer ones.
std::vector<std::string_view> stream_safe_pieces(std::string_view text, NormalForm form);

}  // namespace uf::dedup
