#include "tools/dedup/json_record.h"

#include <simdjson.h>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/bad_row.h"

namespace uf::dedup {
namespace {

namespace json = simdjson::ondemand;

constexpr size_t kMaxListedFields = 20;

// Numbers keep their spelling, so that a long one is not rounded.
std::string_view scalar_text(json::value value, std::string_view name) {
  switch (value.type().value()) {
    case json::json_type::string:
      return value.get_string();
    case json::json_type::null:
      return {};
    case json::json_type::number: {
      const std::string_view token = value.raw_json_token();
      return token.substr(0, token.find_last_not_of(" \t\r\n") + 1);
    }
    default:
      fail("the field {} holds neither text nor a number", quote(name));
  }
}

std::string cause_of(simdjson::error_code code) {
  switch (code) {
    case simdjson::UTF8_ERROR:
      return "it is not UTF-8; pass the file's --encoding";
    case simdjson::STRING_ERROR:
      return "a string has a bad escape, such as half of a surrogate pair";
    case simdjson::INCORRECT_TYPE:
      return "a document must be a JSON object";
    default:
      return fmt::format("it is not valid JSON ({})", simdjson::error_message(code));
  }
}

}  // namespace

// One pass over an object. Faults are thrown as uf::Error or simdjson_error.
struct JsonRecordParser::Walk {
  json::parser parser;
  std::vector<std::string> wanted;  // The text fields, then the id's.
  std::vector<std::optional<std::string>> found;
  std::vector<std::string_view> names;  // Of the outermost fields.

  void run(std::string& record) {
    found.assign(wanted.size(), std::nullopt);
    names.clear();
    record.reserve(record.size() + simdjson::SIMDJSON_PADDING);
    json::document document = parser.iterate(record.data(), record.size(), record.capacity());
    visit(document.get_object(), "");
    if (document.current_location().error() == simdjson::SUCCESS) {
      fail("more follows the JSON object; put each on a line of its own");
    }
  }

  void visit(json::object object, const std::string& prefix) {
    for (json::field field : object) {
      const std::string_view key = field.unescaped_key();
      if (prefix.empty() && names.size() < kMaxListedFields) names.push_back(key);
      const std::string path = prefix + std::string(key);
      const auto is_inside = [&](const std::string& name) {
        return name.size() > path.size() && name.starts_with(path) && name[path.size()] == '.';
      };
      if (std::ranges::find(wanted, path) != wanted.end()) {
        take(field.value(), path);
      } else if (std::ranges::any_of(wanted, is_inside) &&
                 field.value().type().value() == json::json_type::object) {
        visit(field.value().get_object(), path + '.');
      }
    }
  }

  void take(json::value value, const std::string& path) {
    std::string text;
    if (path != wanted.back() && value.type().value() == json::json_type::array) {
      for (json::value element : value.get_array()) {
        if (!text.empty()) text += '\n';
        text += scalar_text(element, path);
      }
    } else {
      text = scalar_text(value, path);
    }
    const size_t first = std::ranges::find(wanted, path) - wanted.begin();
    if (path == wanted.back()) found.back() = text;
    found[first] = std::move(text);
  }

  [[noreturn]] void fail_to_find(std::string_view name, std::string_view flag) const {
    std::string listed;
    for (const std::string_view each : names) listed += (listed.empty() ? "" : ", ") + quote(each);
    fail("there is no field {}. The object has {}; name one with {}", quote(name),
         listed.empty() ? "none" : listed, flag);
  }
};

JsonRecordParser::JsonRecordParser(input::TextSource& source, const Fields& fields)
    : source_(source), fields_(fields), walk_(std::make_unique<Walk>()) {
  walk_->wanted = fields.text;
  walk_->wanted.emplace_back(fields.id_name());
  if (fields.id) has_ids_ = true;
}

JsonRecordParser::~JsonRecordParser() = default;

void JsonRecordParser::parse(Document& document) {
  try {
    walk_->run(document.record);
    std::optional<std::string>& id = walk_->found.back();
    const std::span texts = std::span(walk_->found).first(fields_.text.size());
    if (std::ranges::none_of(texts, &std::optional<std::string>::has_value)) {
      walk_->fail_to_find(fields_.text.front(), "--text-field");
    }
    if (!has_ids_) has_ids_ = id.has_value();
    if (has_ids()) {
      if (!id) walk_->fail_to_find(fields_.id_name(), "--id-field");
      document.id = std::move(*id);
    }
    for (size_t i = 0; i < texts.size(); ++i) {
      std::optional<std::string>& text = texts[i];
      if (!text) {
        source_.note("field " + fields_.text[i],
                     fmt::format("no field {}; it counts as empty", quote(fields_.text[i])),
                     document.line);
      } else if (document.text.empty()) {
        document.text = std::move(*text);
      } else {
        document.text.append("\n").append(*text);
      }
    }
  } catch (const simdjson::simdjson_error& error) {
    throw input::BadRow(source_.name(), document.line, cause_of(error.error()), document.record);
  } catch (const Error& error) {
    throw input::BadRow(source_.name(), document.line, error.message(), document.record);
  }
}

}  // namespace uf::dedup
