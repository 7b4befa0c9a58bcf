#include "tools/parquet/field.h"

#include <algorithm>
#include <span>

#include "libuf/base/check.h"
#include "tools/parquet/database.h"

namespace uf::parquet {
namespace {

using duckdb::TypeId;
using Steps = std::span<const std::string>;

const ColumnType& inside_lists(const ColumnType& type) {
  return type.id == TypeId::kList ? inside_lists(type.children[0]) : type;
}

bool has_strings(const ColumnType& type) {
  return type.id == TypeId::kVarchar || std::ranges::any_of(type.children, has_strings);
}

std::string spelling(const std::string& value, TypeId type) {
  switch (type) {
    case TypeId::kVarchar:
    case TypeId::kBlob:
      return value;
    case TypeId::kFloat:
    case TypeId::kDouble:
      return fmt::format("CASE WHEN NOT isnan({0}) THEN CAST({0} AS VARCHAR) END", value);
    case TypeId::kTimestampWithZone:  // A cast would depend on this machine's zone.
      return fmt::format("CAST(make_timestamp(epoch_us({})) AS VARCHAR) || '+00'", value);
    default:
      return fmt::format("CAST({} AS VARCHAR)", value);
  }
}

Selection follow(const std::string& value, const ColumnType& type, Steps steps);

Selection follow_elements(const std::string& list, const ColumnType& element, Steps steps) {
  const Selection inner = follow("element", element, steps);
  const std::string sql = fmt::format("list_transform({}, lambda element: {})", list, inner.sql);
  return {inner.is_list ? "flatten(" + sql + ")" : sql, true};
}

Selection follow_member(const std::string& value, const ColumnType& member, Steps steps) {
  return follow(fmt::format("struct_extract({}, {})", value, sql_text(member.name)), member, steps);
}

Selection strings_within(const std::string& value, const ColumnType& object) {
  if (!has_strings(object)) return {"CAST(NULL AS VARCHAR)"};
  if (object.id == TypeId::kMap) {
    return follow_elements("map_values(" + value + ")", object.children[0], {});
  }
  std::string lists;
  for (const ColumnType& member : object.children) {
    if (!has_strings(member)) continue;
    const Selection strings = follow_member(value, member, {});
    if (!lists.empty()) lists += ", ";
    lists += strings.is_list ? strings.sql : "[" + strings.sql + "]";
  }
  return {"flatten([" + lists + "])", true};
}

Selection follow(const std::string& value, const ColumnType& type, Steps steps) {
  if (type.id == TypeId::kList) return follow_elements(value, type.children[0], steps);
  if (type.children.empty()) return {spelling(value, type.id)};
  if (steps.empty()) return strings_within(value, type);
  if (type.id == TypeId::kMap) {
    // Its keys need not be text.
    const std::string at_key = fmt::format(
        "list_extract(map_values({0}), list_position(CAST(map_keys({0}) AS VARCHAR[]), {1}))",
        value, sql_text(steps[0]));
    return follow(at_key, type.children[0], steps.subspan(1));
  }
  const auto member = std::ranges::find(type.children, steps[0], &ColumnType::name);
  return follow_member(value, *member, steps.subspan(1));
}

}  // namespace

Field::Field(const ColumnType& column) : column_(&column), type_(&column), path_(column.name) {}

bool Field::holds_objects() const { return !inside_lists(*type_).children.empty(); }
TypeId Field::type() const { return inside_lists(*type_).id; }

Field Field::within(const std::string& name, const ColumnType& type) const {
  Field inner = *this;
  inner.steps_.push_back(name);
  inner.type_ = &type;
  inner.path_ += '.' + name;
  return inner;
}

std::vector<Field> Field::members() const {
  std::vector<Field> members;
  if (type() != TypeId::kStruct) return members;
  for (const ColumnType& member : inside_lists(*type_).children) {
    members.push_back(within(member.name, member));
  }
  return members;
}

std::optional<Field> Field::find_in_map(std::string_view path) const {
  if (type() != TypeId::kMap || !path.starts_with(path_ + '.')) return {};
  const ColumnType& value = inside_lists(*type_).children[0];
  std::string_view key = path.substr(path_.size() + 1);
  if (!inside_lists(value).children.empty()) key = key.substr(0, key.find('.'));
  std::vector<Field> candidates = {within(std::string(key), value)};
  while (!candidates.empty()) {
    const Field field = candidates.back();
    candidates.pop_back();
    if (field.path_ == path) return field;
    if (auto found = field.find_in_map(path)) return found;
    std::ranges::copy(field.members(), std::back_inserter(candidates));
  }
  return {};
}

Selection Field::select() const { return follow(sql_name(column_->name), *column_, steps_); }

}  // namespace uf::parquet
