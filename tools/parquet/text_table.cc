#include "tools/parquet/text_table.h"

#include <cstring>

#include "libuf/base/check.h"
#include "tools/files/scratch_file.h"
#include "tools/parquet/database.h"
#include "tools/parquet/library.h"

namespace uf::parquet {

// Cells are added, and then taken in the same order. In the file they lie in blocks:
//
//   block: u32 size of the rest, cell...        cell: u32 size, bytes
class TextTable::Column {
 public:
  void add(std::string_view cell) {
    const auto size = static_cast<Size>(cell.size());
    block_.append(reinterpret_cast<const char*>(&size), sizeof size).append(cell);
    if (block_.size() >= kBlockBytes) flush();
  }

  void flush() {
    const auto size = static_cast<Size>(block_.size());
    file_->append(&size, sizeof size);
    file_->append(block_.data(), size);
    block_.clear();
  }

  std::string_view take() {
    Size size = 0;
    if (unread_.empty()) {
      file_->read(offset_, &size, sizeof size);
      block_.resize(size);
      file_->read(offset_ + sizeof size, block_.data(), size);
      offset_ += sizeof size + size;
      unread_ = block_;
    }
    std::memcpy(&size, unread_.data(), sizeof size);
    const std::string_view cell = unread_.substr(sizeof size, size);
    unread_.remove_prefix(sizeof size + size);
    return cell;
  }

 private:
  using Size = uint32_t;
  static constexpr size_t kBlockBytes = 256 * 1024;

  std::unique_ptr<files::ScratchFile> file_ = std::make_unique<files::ScratchFile>();
  std::string block_;
  std::string_view unread_;  // Of block_.
  uint64_t offset_ = 0;
};

TextTable::TextTable(std::vector<std::string> column_names)
    : names_(std::move(column_names)), columns_(names_.size()) {
  require_library();
}

TextTable::~TextTable() = default;

void TextTable::add_row(std::initializer_list<std::string_view> cells) {
  UF_CHECK(cells.size() == columns_.size());
  for (size_t i = 0; i < columns_.size(); ++i) columns_[i].add(std::data(cells)[i]);
  ++rows_;
}

void TextTable::write(bool as_binary, const ByteSink& sink) {
  Database database;
  std::string calls;
  for (size_t i = 0; i < columns_.size(); ++i) {
    columns_[i].flush();
    const std::string function = fmt::format("next_cell_{}", i);
    database.define(function, as_binary ? duckdb::TypeId::kBlob : duckdb::TypeId::kVarchar,
                    [&column = columns_[i]](duckdb::Handle vector, size_t count) {
                      for (size_t row = 0; row < count; ++row) {
                        const std::string_view cell = column.take();
                        duckdb::api().assign_string(vector, row, cell.data(), cell.size());
                      }
                    });
    calls += fmt::format("{}{}() AS {}", i == 0 ? "" : ", ", function, sql_name(names_[i]));
  }
  parquet::write(database, fmt::format("SELECT {} FROM range({})", calls, rows_), "zstd", sink);
}

}  // namespace uf::parquet
