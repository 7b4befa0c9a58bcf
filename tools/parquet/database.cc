#include "tools/parquet/database.h"

#include <array>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::parquet {
namespace {

using duckdb::api;
using duckdb::Handle;
using duckdb::Owned;
using duckdb::State;

constexpr auto kSettings = std::to_array<std::pair<const char*, const char*>>({
    {"autoinstall_known_extensions", "false"},
    {"autoload_known_extensions", "false"},
    {"allow_community_extensions", "false"},
    {"threads", "1"},
    // One thread keeps the order anyway, and only so can row groups be cut by their bytes.
    {"preserve_insertion_order", "false"},
    // What a stream needs depends on the sizes of pages and rows. This is for absurd ones.
    {"max_memory", "4GiB"},
    {"temp_directory", ""},
    {"enable_external_file_cache", "false"},  // It would keep all that was read.
});

// DuckDB reads ahead until this much is buffered, but counts no string's bytes. So it is one chunk.
constexpr const char* kLimitReadAhead = "SET streaming_buffer_size = '1KB'";

std::string quoted(std::string_view text, char mark) {
  std::string result(1, mark);
  for (const char c : text) result.append(c == mark ? 2 : 1, c);
  return result + mark;
}

void call_generator(Handle call, Handle input, Handle output) {
  try {
    const auto& generator = *static_cast<Database::Generator*>(api().scalar_get_extra_info(call));
    generator(output, api().data_chunk_get_size(input));
  } catch (const std::exception& error) {
    api().scalar_set_error(call, error.what());
  }
}

}  // namespace

std::string sql_name(std::string_view name) { return quoted(name, '"'); }
std::string sql_text(std::string_view text) { return quoted(text, '\''); }

Database::Database() : handle_(api().close) {
  Owned config(api().destroy_config);
  UF_CHECK(api().create_config(config.out()) == State::kSuccess);
  for (const auto& [name, value] : kSettings) {
    if (api().set_config(config.get(), name, value) != State::kSuccess) {
      fail("this version of DuckDB lacks the setting {}", name);
    }
  }
  char* error = nullptr;
  if (api().open_ext(nullptr, handle_.out(), config.get(), &error) == State::kSuccess) return;
  const std::string cause = printable(error != nullptr ? error : "");
  api().free(error);
  fail("DuckDB does not start: {}", cause);
}

Database& Database::shared() {
  static auto* const database = new Database();  // Closing it would only delay the exit.
  return *database;
}

void Database::define(const std::string& name, duckdb::TypeId type, Generator generator) {
  const Owned function(api().destroy_scalar, api().create_scalar());
  const Owned result_type(api().destroy_logical_type, api().create_logical_type(type));
  api().scalar_set_name(function.get(), name.c_str());
  api().scalar_set_volatile(function.get());
  api().scalar_set_return_type(function.get(), result_type.get());
  api().scalar_set_function(function.get(), call_generator);
  api().scalar_set_extra_info(function.get(), new Generator(std::move(generator)),
                              [](void* owned) { delete static_cast<Generator*>(owned); });
  Owned connection(api().disconnect);
  if (api().connect(handle_.get(), connection.out()) != State::kSuccess ||
      api().register_scalar(connection.get(), function.get()) != State::kSuccess) {
    fail("DuckDB refuses to define the function {}", name);
  }
}

TextVector::TextVector(Handle vector)
    : vector_(vector),
      values_(api().vector_get_data(vector)),
      validity_(api().vector_get_validity(vector)) {}

TextVector TextVector::elements() const { return TextVector(api().list_vector_get_child(vector_)); }

Query::Query(Database& database, const std::string& sql, Explain explain)
    : explain_(std::move(explain)),
      connection_(api().disconnect),
      statement_(api().destroy_prepare),
      chunk_(api().destroy_data_chunk) {
  if (api().connect(database.handle_.get(), connection_.out()) != State::kSuccess ||
      api().query(connection_.get(), kLimitReadAhead, nullptr) != State::kSuccess) {
    fail_with("DuckDB refuses a connection");
  }
  if (api().prepare(connection_.get(), sql.c_str(), statement_.out()) != State::kSuccess) {
    fail_with(api().prepare_error(statement_.get()));
  }
  if (api().execute_prepared_streaming(statement_.get(), &result_) != State::kSuccess) {
    fail_with(api().result_error(&result_));
  }
}

std::vector<ColumnType> Query::columns() {
  std::vector<ColumnType> columns;
  for (size_t i = 0; i < api().column_count(&result_); ++i) {
    columns.push_back(
        take_column_type(api().column_name(&result_, i), api().column_logical_type(&result_, i)));
  }
  return columns;
}

size_t Query::next_chunk() {
  chunk_.reset();
  chunk_.reset(api().fetch_chunk(result_));
  if (chunk_.get() != nullptr) return api().data_chunk_get_size(chunk_.get());
  if (const char* cause = api().result_error(&result_)) fail_with(cause);
  return 0;
}

TextVector Query::vector(size_t column) const {
  return TextVector(api().data_chunk_get_vector(chunk_.get(), column));
}

std::vector<std::vector<std::string>> Query::all_rows() {
  std::vector<std::vector<std::string>> rows;
  while (const size_t count = next_chunk()) {
    for (size_t row = 0; row < count; ++row) {
      std::vector<std::string>& cells = rows.emplace_back();
      for (size_t column = 0; column < api().column_count(&result_); ++column) {
        cells.emplace_back(vector(column).text(row));
      }
    }
  }
  return rows;
}

// After its first line, DuckDB's message shows our SQL or its own stack.
void Query::fail_with(const char* cause) const {
  constexpr size_t kMaxCauseBytes = 300;
  const std::string_view text = cause != nullptr ? cause : "DuckDB gives no cause";
  fail("{}", explain_(printable(text.substr(0, std::min(text.find('\n'), kMaxCauseBytes)))));
}

}  // namespace uf::parquet
