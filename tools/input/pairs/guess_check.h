#pragma once

#include "tools/input/records/column_names.h"
#include "tools/input/records/record_reader.h"

// Checks what was guessed about a file of pairs against a sample of it.
namespace uf::input {

// For two columns that were chosen only by their places. Throws an error that shows the columns if
// the sample contradicts the choice, and warns if another is plausible too.
void check_chosen_columns(TextSource& source, const Sample& sample, ColumnPair chosen);

// For a table without a header: warns if its rows look like more than pairs.
void check_row_lengths(TextSource& source, const Sample& sample);

// Warns if a column says of each pair whether it matches, since all would be joined.
void check_verdicts(TextSource& source, const Sample& sample, std::span<const size_t> used);

// Throws if the file is one JSON object that holds the real records in a list.
void refuse_wrapped_records(const TextSource& source, const Sample& sample);

}  // namespace uf::input
