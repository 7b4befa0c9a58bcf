#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

// Finding a column by its name, and what a name says about a column.
namespace uf::input {

using Names = std::span<const std::string>;
using ColumnPair = std::pair<size_t, size_t>;

// Matches exactly if it can, and else ignoring case and taking spaces for underscores.
std::optional<size_t> find_column(Names names, std::string_view name);
// By name, or by number from 1. Throws an error that lists the columns.
size_t require_column(std::string_view file, Names names, size_t width, std::string_view name);
[[noreturn]] void fail_to_find_column(std::string_view file, Names names, size_t width,
                                      std::string_view name);
std::string listed(Names names);  // In quotes, with commas between. A long list is cut short.

// The columns that customary names, such as source and target or id_l and id_r, mark as a pair.
std::optional<ColumnPair> find_named_pair(Names names);
// Whether the cells have source and target, from and to, or the like.
bool has_known_pair(std::span<const std::string_view> cells);
// The column that is to this one as name_r is to name_l, or FID2 to FID1.
std::optional<size_t> find_right_side(Names names, size_t left);

// Whether two names suggest different kinds of thing, as user_id and item_id do, rather than one
// kind in two roles, as old_id and new_id do.
bool name_different_kinds(std::string_view a, std::string_view b);

bool is_column_name(std::string_view cell);    // Rather than a key: user_id, email_sha256.
bool is_id_name(std::string_view name);        // userId, email
bool is_score_name(std::string_view name);     // match_probability
bool is_distance_name(std::string_view name);  // edit_distance
bool is_measure_name(std::string_view name);   // Those, and amount or created_at.
bool is_category_name(std::string_view name);  // event_type
bool is_verdict_name(std::string_view name);   // label, is_match
bool is_dataset_name(std::string_view name);   // source_dataset_l, src_l
bool is_index_name(std::string_view name);     // What data frames call their row numbers.

}  // namespace uf::input
