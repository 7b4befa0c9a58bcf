#pragma once

#include "tools/input/records/record_reader.h"

namespace uf::input {

// The rows of a source that is_parquet. Its columns are the file's, then those of its partitions,
// then the fields within them by their dotted paths. Only those that are asked for are read.
std::unique_ptr<RecordReader> open_parquet(TextSource& source, const RecordHints& hints,
                                           FieldCensus& census);

}  // namespace uf::input
