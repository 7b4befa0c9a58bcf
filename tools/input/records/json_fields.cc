#include "tools/input/records/json_fields.h"

#include <simdjson.h>

#include <deque>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/json_scalars.h"

namespace uf::input {
namespace {

namespace json = simdjson::ondemand;

static_assert(TextSource::kPaddingBytes >= simdjson::SIMDJSON_PADDING);

constexpr size_t kNoColumn = SIZE_MAX;
constexpr size_t kMaxColumns = 4096;  // Further names are passed over, unless they are asked for.
constexpr size_t kMaxDepth = 512;

}  // namespace

struct JsonFields::Parser {
  json::parser parser;
  std::string unescaped;
  std::deque<std::string> copies;

  // A string token's text, valid until the next call. Nothing if an escape is bad.
  std::optional<std::string_view> unescape(std::string_view token) {
    unescaped.resize(std::max(unescaped.size(), token.size() + simdjson::SIMDJSON_PADDING));
    auto* output = reinterpret_cast<uint8_t*>(unescaped.data());
    const json::raw_json_string inside(reinterpret_cast<const uint8_t*>(token.data() + 1));
    std::string_view text;
    if (parser.unescape(inside, output).get(text) != simdjson::SUCCESS) return {};
    return text;
  }
};

// One pass over one record. simdjson validates only what it is asked for, so this asks for all.
class JsonFields::Walk {
 public:
  Walk(JsonFields& owner, Row& row)
      : owner_(owner), fields_(owner.fields_), parser_(*owner.parser_), row_(row) {}

  void record(json::document& document, bool is_object) {
    if (is_object) {
      if (owner_.uses_all_positions_) fail("an adjacency list must be a JSON array");
      if (!fields_.empty() && fields_[0].path.empty()) fail("arrays and objects are mixed");
      return object(document.get_object(), {}, true);
    }
    if (!fields_.empty() && !fields_[0].path.empty()) fail("arrays and objects are mixed");
    size_t position = 0;
    for (json::value element : document.get_array()) {
      const size_t column = std::min(position++, kMaxColumns);  // The last one takes the rest.
      if (column == fields_.size()) {
        fields_.push_back({.use = owner_.uses_all_positions_ ? Use::kKeys : Use::kNothing});
      }
      Place place{.in_list = column == kMaxColumns};
      enter(place, column);
      value(element, place);
    }
  }

 private:
  // Where a value stands.
  struct Place {
    size_t column = kNoColumn;       // Its field, if that is of interest.
    size_t text_column = kNoColumn;  // A field around it that takes all the text within.
    size_t depth = 0;
    bool in_list = false;     // At any depth.
    bool is_element = false;  // Directly.
  };

  Use use_of(const Place& place) const {
    return place.column == kNoColumn ? Use::kNothing : fields_[place.column].use;
  }

  std::string name_of(const Place& place) const {
    const std::string& path = fields_[place.column].path;
    return path.empty() ? fmt::format("element {}", place.column + 1) : "the field " + quote(path);
  }

  void enter(Place& place, size_t column) {
    place.column = column;
    place.is_element = false;
    if (column == kNoColumn) return;
    if (!std::exchange(fields_[column].is_seen, true)) owner_.on_first_seen(column);
    if (!place.in_list && row_.has(column) && use_of(place) != Use::kNothing) {
      fail("{} is repeated", name_of(place));
    }
  }

  static void descend(Place& place) {
    if (++place.depth > kMaxDepth) fail("it is nested more than {} deep", kMaxDepth);
  }

  void put(size_t column, std::string_view text) {
    while (row_.cells.size() <= column) row_.cells.emplace_back();
    if (row_.cells[column].empty()) {
      row_.cells[column] = {text.data(), text.size()};
    } else if (!text.empty()) {
      row_.later_elements.push_back({column, text});
    }
  }

  void value(json::value value, const Place& place) {
    std::string_view token = value.raw_json_token();
    while (token.size() > 1 && static_cast<uint8_t>(token.back()) <= ' ') token.remove_suffix(1);
    if (token[0] == '[') return list(value.get_array(), place);
    if (token[0] == '{') return nested_object(value.get_object(), place);

    const Use use = use_of(place);
    const bool is_taken = use != Use::kNothing || (owner_.sampling_ && place.column != kNoColumn);
    const bool is_text = token[0] == '"' && place.text_column != kNoColumn;
    if (token[0] == '"') value.get_raw_json_string().value();  // Moves past it.
    const std::string_view text =
        token[0] == '"' ? string(token, use, is_taken || is_text) : bare_token_text(token);
    if (use == Use::kOneValue && place.in_list) fail_on_list(place);
    if (use == Use::kText && (token == "true" || token == "false")) fail_on_text(place);
    if (is_taken) put(place.column, text);
    if (is_text) put(place.text_column, text);
  }

  std::string_view string(std::string_view token, Use use, bool must_last) {
    if (token.find('\\') == std::string_view::npos) return token.substr(1, token.size() - 2);
    std::optional<std::string_view> text = parser_.unescape(token);
    // Text can do without half a character. Two keys might differ in nothing else.
    if (!text && (use == Use::kNothing || use == Use::kText)) {
      std::string mended(token);
      replace_lone_surrogates(mended);
      mended.append(simdjson::SIMDJSON_PADDING, ' ');
      text = parser_.unescape(mended);
    }
    if (!text)
      fail(
          "a string has a bad escape or half of a surrogate pair; or the file needs another "
          "--encoding");
    return must_last ? std::string_view(parser_.copies.emplace_back(*text)) : *text;
  }

  void list(json::array elements, Place place) {
    descend(place);
    if (use_of(place) == Use::kOneValue) fail_on_list(place);
    if (use_of(place) != Use::kNothing) put(place.column, "");
    place.in_list = place.is_element = true;
    for (json::value element : elements) value(element, place);
  }

  void nested_object(json::object members, Place place) {
    descend(place);
    const Use use = use_of(place);
    if (place.column != kNoColumn && place.is_element) fields_[place.column].holds_objects = true;
    if (use == Use::kOneValue || use == Use::kKeys)
      return put(place.column, hex_key(members, place));
    if (use == Use::kText) place.text_column = place.column;
    object(members, place, false);
    if (use == Use::kText && !row_.has(place.column)) fail_on_text(place);
  }

  void object(json::object members, const Place& place, bool is_record) {
    const bool has_columns = is_record || (place.column != kNoColumn && leads_on(place.column));
    Place inner = place;
    for (auto member : members) {
      const std::string_view name = member.unescaped_key();
      enter(inner, !has_columns ? kNoColumn
                   : is_record  ? column_of(name)
                                : column_within(place, name));
      value(member.value(), inner);
    }
  }

  bool leads_on(size_t column) const {
    return !fields_[column].path.empty() && (owner_.sampling_ || fields_[column].leads_to_others);
  }

  size_t column_of(std::string_view name) {
    if (name.empty()) return kNoColumn;
    size_t column = previous_ == kNoColumn ? owner_.first_column_ : fields_[previous_].next;
    if (column >= fields_.size() || fields_[column].path != name) {
      column = find(name, true);
      if (column == kNoColumn) return column;
      (previous_ == kNoColumn ? owner_.first_column_ : fields_[previous_].next) = column;
    }
    fields_[column].is_nested = false;
    return previous_ = column;
  }

  size_t column_within(const Place& place, std::string_view name) {
    return find(fields_[place.column].path + '.' + std::string(name), owner_.sampling_);
  }

  size_t find(std::string_view path, bool may_add) {
    const auto found = owner_.columns_by_path_.find(path);
    if (found != owner_.columns_by_path_.end()) return found->second;
    return may_add && fields_.size() < kMaxColumns ? owner_.column_of(path) : kNoColumn;
  }

  // An export writes a key that is not UTF-8 as {"hex":"ff00"}.
  std::string_view hex_key(json::object members, const Place& place) {
    std::string_view hex;
    if (members["hex"].get(hex) != simdjson::SUCCESS) {
      fail(
          "{} holds an object where a key should be; reach into it with a path such as a.b, or "
          "write one record a line",
          name_of(place));
    }
    std::optional<std::string> bytes = from_hex(hex);
    if (!bytes) fail("a hex key needs two hexadecimal digits for each byte");
    return parser_.copies.emplace_back(std::move(*bytes));
  }

  [[noreturn]] void fail_on_list(const Place& place) const {
    fail(
        "{} holds a list where one value should be; a list of keys is read only if --columns "
        "names it",
        name_of(place));
  }

  [[noreturn]] void fail_on_text(const Place& place) const {
    fail("{} holds neither text nor a number", name_of(place));
  }

  JsonFields& owner_;
  std::vector<Field>& fields_;
  Parser& parser_;
  Row& row_;
  size_t previous_ = kNoColumn;  // The record's last field so far.
};

JsonFields::JsonFields() : parser_(std::make_unique<Parser>()) {}
JsonFields::~JsonFields() = default;

void JsonFields::parse(std::string_view json, Row& row) {
  row.cells.clear();
  row.later_elements.clear();
  row.trimmed = false;
  if (json[0] != '{' && json[0] != '[') fail("a record must be a JSON object or array");
  try {
    json::document document =
        parser_->parser.iterate(json.data(), json.size(), json.size() + TextSource::kPaddingBytes);
    Walk(*this, row).record(document, json[0] == '{');
    if (document.current_location().error() == simdjson::SUCCESS) {
      fail("more follows the JSON value; put each on a line of its own");
    }
  } catch (const simdjson::simdjson_error& error) {
    if (error.error() == simdjson::UTF8_ERROR) fail("it is not UTF-8; pass the file's --encoding");
    fail("it is not valid JSON ({})", error.what());
  }
}

void JsonFields::release() { parser_->copies.clear(); }

void JsonFields::use(size_t column, Use use) {
  if (fields_.size() <= column) fields_.resize(column + 1);  // A position that no array had yet.
  // The uses are in order of strictness, and a column with two gets the stricter.
  Use& present = fields_[column].use;
  present = present == Use::kNothing ? use : std::min(present, use);
  const std::string path = fields_[column].path;
  for (size_t dot = path.find('.', 1); dot != std::string::npos; dot = path.find('.', dot + 1)) {
    const size_t outer = column_of(path.substr(0, dot));
    fields_[outer].leads_to_others = true;
  }
}

size_t JsonFields::column_of(std::string_view path) {
  const auto [found, is_new] = columns_by_path_.try_emplace(std::string(path), fields_.size());
  if (is_new) fields_.push_back({.path = found->first, .is_nested = true});
  return found->second;
}

}  // namespace uf::input
