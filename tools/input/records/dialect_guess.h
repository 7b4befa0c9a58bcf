#pragma once

#include <string>
#include <string_view>

#include "tools/input/records/record_reader.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {

struct DialectGuess {
  Dialect dialect;
  // In a drawn table, the line above the rule, which is surely the header. Else empty.
  std::string_view ruled_header;
  size_t announcement_bytes =
      0;  // Of a first line that names the delimiter, as Excel's sep=; does.
};

// How the source's table is written, by its options, the hints and `text`, a sample of it.
DialectGuess guess_dialect(TextSource& source, std::string_view text, const RecordHints& hints,
                           Comments comments);

std::string delimiter_name(char delimiter);  // Such as "commas".

}  // namespace uf::input
