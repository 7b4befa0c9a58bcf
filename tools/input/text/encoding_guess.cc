#include "tools/input/text/encoding_guess.h"

#include <unicode/ucsdet.h>

#include <algorithm>
#include <span>

namespace uf::input {
namespace {

constexpr size_t kMaxEvidenceBytes = 8000;  // ICU looks no further.
// How much more confident, in percent, ICU must be of another Latin encoding than of the usual one.
constexpr int32_t kLatinMargin = 15;

bool is_high(char c) { return static_cast<uint8_t>(c) >= 0x80; }

// The cells with a byte outside ASCII. Ids and numbers would only dilute ICU's statistics.
std::string evidence_in(std::string_view bytes) {
  std::string evidence;
  while (!bytes.empty() && evidence.size() < kMaxEvidenceBytes) {
    const std::string_view cell = bytes.substr(0, bytes.find_first_of(",;\t\r\n\""));
    if (std::ranges::any_of(cell, is_high)) evidence.append(cell).append(" ");
    bytes.remove_prefix(std::min(cell.size() + 1, bytes.size()));
  }
  return evidence;
}

// In a Latin script an accented letter mostly stands alone. In any other, such bytes come in runs.
bool is_latin_script(std::string_view text) {
  size_t in_runs = 0;
  for (size_t i = 1; i < text.size(); ++i) in_runs += is_high(text[i - 1]) && is_high(text[i]);
  return in_runs < 3 || 2 * in_runs < static_cast<size_t>(std::ranges::count_if(text, is_high));
}

bool is_western(std::string_view name) { return name == "ISO-8859-1" || name == "windows-1252"; }
bool is_latin(std::string_view name) {
  return is_western(name) || name == "ISO-8859-2" || name == "windows-1250" ||
         name == "ISO-8859-9" || name == "windows-1254";
}

}  // namespace

std::optional<std::string> likely_encoding(std::string_view bytes) {
  const std::string evidence = evidence_in(bytes);
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), evidence.data(), static_cast<int32_t>(evidence.size()),
                 &status);
  int32_t count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  if (U_FAILURE(status)) return {};

  const bool latin_script = is_latin_script(evidence);
  std::optional<std::string> best;
  int32_t lead = 0;
  for (const UCharsetMatch* match : std::span(matches, count)) {  // The likeliest come first.
    std::string_view name = ucsdet_getName(match, &status);
    if (name.starts_with("UTF") || (is_latin(name) && !latin_script)) continue;
    if (is_western(name)) {
      lead -= ucsdet_getConfidence(match, &status);
      break;
    }
    if (best) continue;
    if (name.ends_with("-I")) name.remove_suffix(2);  // iconv knows Hebrew's without its order.
    best = name;
    lead = ucsdet_getConfidence(match, &status);
  }
  return latin_script && lead < kLatinMargin ? std::nullopt : best;
}

}  // namespace uf::input
