#pragma once

#include <optional>

#include "tools/input/records/column_names.h"
#include "tools/input/records/record_reader.h"

namespace uf::input {

// Splink's predictions have the match's weight and probability, then the source data sets if
// several are linked, then the ids, then the compared fields. All but the first two come as NAME_l
// and NAME_r, and each NAME can be changed in its settings.

// The columns of the ids, if the sample is of predictions or `is_certain` says so.
std::optional<ColumnPair> find_splink_ids(const Sample& sample, bool is_certain);

// The columns that say which data set each of these ids is from, if there are any.
std::optional<ColumnPair> find_splink_datasets(TextSource& source, const Sample& sample,
                                               ColumnPair ids);

}  // namespace uf::input
