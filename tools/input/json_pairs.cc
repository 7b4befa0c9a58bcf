#include <simdjson.h>

#include <algorithm>
#include <charconv>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pair_columns.h"

namespace uf::input {
namespace {

namespace json = simdjson::ondemand;

// An array or an object on each line. An object's fields become cells in the order in which the
// first object has them. Numbers are taken as they are written, so none is rounded.
class JsonPairs : public PairFormat {
 public:
  JsonPairs(TextSource& source, PairOptions options)
      : source_(source),
        options_(std::move(options)),
        rows_(source, Dialect::lines(), Comments::kHashed) {}

  bool add_row(KeyGroups& batch) override {
    if (!rows_.next_buffered(row_)) return false;
    const size_t length = row_.cells[0].size();
    line_ = row_.cells[0];
    line_.append(simdjson::SIMDJSON_PADDING, ' ');
    try {
      json::document document = parser_.iterate(line_.data(), length, line_.size());
      read_cells(document, batch);
      if (document.current_location().error() == simdjson::SUCCESS)
        reject("more follows the JSON value");
    } catch (const simdjson::simdjson_error& error) {
      reject(fmt::format("not valid JSON ({})", error.what()));
    }
    columns_->add_row(row_, rows_, batch);
    return true;
  }

  RowReader& rows() override { return rows_; }

 private:
  [[noreturn]] void reject(std::string_view cause) const {
    rows_.reject(
        row_,
        fmt::format("{}; each line must be one array or object, as jq -c '.[]' makes of a list",
                    cause));
  }

  void read_cells(json::document& document, KeyGroups& batch) {
    const bool is_object = line_[0] == '{';
    if (!is_object && line_[0] != '[') reject("not a JSON array or object");
    // Lone keys at the top of the file do not show what the second column is.
    if (width_ < 2) choose_columns(document, is_object);
    if (is_object == names_.empty()) reject("arrays and objects are mixed");
    row_.cells.clear();
    if (!is_object) {
      for (json::value value : document.get_array()) {
        row_.cells.push_back(columns_->uses(row_.cells.size()) ? text_of(value, batch) : "");
      }
      return;
    }
    row_.cells.resize(names_.size());
    size_t found = 0;
    for (json::field field : document.get_object()) {
      const std::string_view name = field.unescaped_key();
      const size_t column = std::ranges::find(names_, name) - names_.begin();
      if (column == names_.size() || !columns_->uses(column)) continue;
      if (!row_.cells[column].empty())
        rows_.reject(row_, "the field " + quote(name) + " is repeated");
      row_.cells[column] = text_of(field.value(), batch);
      ++found;
    }
    if (found == 1 && width_ > 1 && !options_.columns) {
      source_.note("lone", "a field of the first object is missing here, so one key stands alone",
                   row_.line);
    }
  }

  void choose_columns(json::document& document, bool is_object) {
    std::vector<std::string> names = names_;
    size_t width = 0;
    if (is_object) {
      for (json::field field : document.get_object()) {
        const std::string_view name = field.unescaped_key();
        if (std::ranges::find(names, name) == names.end()) names.emplace_back(name);
        if (names.size() > kMaxFields)
          rows_.reject(row_, fmt::format("more than {} fields", kMaxFields));
      }
      width = names.size();
    } else {
      width = document.count_elements();
    }
    if (width == 0) rows_.reject(row_, "the row has no key");
    document.rewind();
    columns_.emplace(source_, options_, names, width, 0, "JSON Lines");
    names_ = std::move(names);
    width_ = width;
  }

  std::string_view text_of(json::value value, KeyGroups& batch) const {
    const json::json_type type = value.type();
    if (type == json::json_type::string)
      return batch.copies.emplace_back(value.get_string().value());
    if (type == json::json_type::object)
      return batch.copies.emplace_back(from_hex(value.get_object()));
    if (type == json::json_type::array) reject("a list stands where a key should");
    std::string_view token = value.raw_json_token();
    token = token.substr(0, token.find_first_of(" \t"));
    if (token == "null") return "";
    if (token != "true" && token != "false" && !is_number(token))
      reject(quote(token) + " is not valid JSON");
    return batch.copies.emplace_back(token);
  }

  static bool is_number(std::string_view token) {
    double ignored = 0;  // It may well be out of range.
    return std::from_chars(token.begin(), token.end(), ignored).ptr == token.end() &&
           token.find_first_not_of("0123456789+-.eE") == std::string_view::npos;
  }

  // An export writes a key that is not UTF-8 as {"hex":"ff00"}.
  std::string from_hex(json::object object) const {
    std::string_view hex;
    if (object["hex"].get(hex) != simdjson::SUCCESS) reject("an object stands where a key should");
    std::string bytes;
    for (; !hex.empty(); hex.remove_prefix(2)) {
      uint8_t byte = 0;
      if (hex.size() < 2 ||
          std::from_chars(hex.data(), hex.data() + 2, byte, 16).ptr != hex.data() + 2) {
        rows_.reject(row_, "a hex key needs two hexadecimal digits for each byte");
      }
      bytes += static_cast<char>(byte);
    }
    return bytes;
  }

  static constexpr size_t kMaxFields = 4096;

  TextSource& source_;
  PairOptions options_;
  RowReader rows_;
  Row row_;
  std::string line_;  // simdjson reads past the end of its input.
  json::parser parser_;
  std::vector<std::string> names_;
  size_t width_ = 0;
  std::optional<PairColumns> columns_;
};

}  // namespace

std::unique_ptr<PairFormat> json_pairs(TextSource& source, const PairOptions& options) {
  return std::make_unique<JsonPairs>(source, options);
}

}  // namespace uf::input
