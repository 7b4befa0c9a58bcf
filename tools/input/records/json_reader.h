#pragma once

#include "tools/input/records/record_reader.h"

namespace uf::input {

// JSON Lines, a JSON list of records, or values that follow one another with line breaks in them.
// A record is an object or an array.
std::unique_ptr<RecordReader> open_json(TextSource& source, const RecordHints& hints,
                                        FieldCensus& census);

}  // namespace uf::input
