#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace uf::parquet {

class Database;

using ByteSink = std::function<void(std::string_view bytes)>;

// Gives the sink the rows of a SELECT as a Parquet file, compressed with a codec such as zstd. The
// file is made in $TMPDIR first, so the sink gets nothing unless all goes well.
void write(Database& database, const std::string& select, std::string_view codec,
           const ByteSink& sink);

}  // namespace uf::parquet
