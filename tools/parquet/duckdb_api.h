#pragma once

#include <array>
#include <cstdint>

// The part of DuckDB's C interface that we use. The library comes without its header.
namespace uf::parquet::duckdb {

using Handle = void*;  // Of a database, a connection, a chunk, a vector, a type and so on.
using Index = uint64_t;

enum class State : int { kSuccess = 0, kError = 1 };

enum class TypeId : int {
  kBigint = 5,
  kFloat = 10,
  kDouble = 11,
  kVarchar = 17,
  kBlob = 18,
  kList = 24,
  kStruct = 25,
  kMap = 26,
  kTimestampWithZone = 31,
};

struct Result {
  std::array<void*, 6> internals{};
};

// A value of a VARCHAR or BLOB vector. Up to 12 bytes stand in place of `prefix` and `bytes`.
struct String {
  static constexpr uint32_t kMaxInlineBytes = 12;

  uint32_t size;
  std::array<char, 4> prefix;
  const char* bytes;
};

// A value of a LIST vector: a stretch of its child vector.
struct ListEntry {
  uint64_t offset;
  uint64_t length;
};

class Api {
 private:
  // Converts to a pointer to any function, so that each is declared below only once.
  struct Symbol {
    void* address;
    template <typename Function>
    operator Function*() const {  // NOLINT(google-explicit-constructor)
      return reinterpret_cast<Function*>(address);
    }
  };
  Symbol find(const char* name) const;  // Without "duckdb_". Throws if the library lacks it.

  void* library_;

 public:
  explicit Api(void* library) : library_(library) {}

  const char* (*library_version)() = find("library_version");
  void (*free)(void*) = find("free");

  State (*create_config)(Handle*) = find("create_config");
  State (*set_config)(Handle, const char* name, const char* value) = find("set_config");
  void (*destroy_config)(Handle*) = find("destroy_config");
  State (*open_ext)(const char* path, Handle*, Handle config, char** error) = find("open_ext");
  void (*close)(Handle*) = find("close");
  State (*connect)(Handle database, Handle*) = find("connect");
  void (*disconnect)(Handle*) = find("disconnect");

  State (*query)(Handle connection, const char* sql, Result*) = find("query");
  State (*prepare)(Handle connection, const char* sql, Handle*) = find("prepare");
  const char* (*prepare_error)(Handle) = find("prepare_error");
  void (*destroy_prepare)(Handle*) = find("destroy_prepare");
  State (*execute_prepared_streaming)(Handle, Result*) = find("execute_prepared_streaming");
  const char* (*result_error)(Result*) = find("result_error");
  void (*destroy_result)(Result*) = find("destroy_result");
  Index (*column_count)(Result*) = find("column_count");
  const char* (*column_name)(Result*, Index) = find("column_name");
  Handle (*column_logical_type)(Result*, Index) = find("column_logical_type");

  Handle (*fetch_chunk)(Result) = find("fetch_chunk");
  void (*destroy_data_chunk)(Handle*) = find("destroy_data_chunk");
  Index (*data_chunk_get_size)(Handle) = find("data_chunk_get_size");
  Handle (*data_chunk_get_vector)(Handle, Index) = find("data_chunk_get_vector");
  void* (*vector_get_data)(Handle) = find("vector_get_data");
  uint64_t* (*vector_get_validity)(Handle) = find("vector_get_validity");
  Handle (*list_vector_get_child)(Handle) = find("list_vector_get_child");
  void (*assign_string)(Handle vector, Index, const char*,
                        Index size) = find("vector_assign_string_element_len");

  Handle (*create_logical_type)(TypeId) = find("create_logical_type");
  void (*destroy_logical_type)(Handle*) = find("destroy_logical_type");
  TypeId (*get_type_id)(Handle) = find("get_type_id");
  Handle (*list_type_child_type)(Handle) = find("list_type_child_type");
  Handle (*map_type_value_type)(Handle) = find("map_type_value_type");
  Index (*struct_type_child_count)(Handle) = find("struct_type_child_count");
  char* (*struct_type_child_name)(Handle, Index) = find("struct_type_child_name");
  Handle (*struct_type_child_type)(Handle, Index) = find("struct_type_child_type");

  using Scalar = void (*)(Handle call, Handle input_chunk, Handle output_vector);
  Handle (*create_scalar)() = find("create_scalar_function");
  void (*scalar_set_name)(Handle, const char*) = find("scalar_function_set_name");
  void (*scalar_set_volatile)(Handle) = find("scalar_function_set_volatile");
  void (*scalar_set_return_type)(Handle, Handle type) = find("scalar_function_set_return_type");
  void (*scalar_set_function)(Handle, Scalar) = find("scalar_function_set_function");
  void (*scalar_set_extra_info)(Handle, void*,
                                void (*destroy)(void*)) = find("scalar_function_set_extra_info");
  void* (*scalar_get_extra_info)(Handle call) = find("scalar_function_get_extra_info");
  void (*scalar_set_error)(Handle call, const char*) = find("scalar_function_set_error");
  State (*register_scalar)(Handle connection, Handle) = find("register_scalar_function");
  void (*destroy_scalar)(Handle*) = find("destroy_scalar_function");
};

const Api& api();  // Loads the library if need be. Throws as require_library does.

// A handle that is destroyed with its owner.
class Owned {
 public:
  explicit Owned(void (*destroy)(Handle*), Handle handle = nullptr)
      : destroy_(destroy), handle_(handle) {}
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { reset(); }

  Handle get() const { return handle_; }
  Handle* out() { return &handle_; }  // For a call that creates it.
  void reset(Handle handle = nullptr) {
    if (handle_ != nullptr) destroy_(&handle_);
    handle_ = handle;
  }

 private:
  void (*destroy_)(Handle*);
  Handle handle_;
};

}  // namespace uf::parquet::duckdb
