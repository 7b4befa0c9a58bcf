#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace uf::input {

// A stream of bytes. Failures are thrown as uf::Error, with the source's name.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Blocks for at least one byte, and returns 0 only at the end. `buffer` must not be empty.
  virtual size_t read(std::span<char> buffer) = 0;
  // Waits up to `limit` for a read to be possible without blocking. Only a pipe is ever not ready.
  virtual bool wait(std::chrono::milliseconds limit) = 0;

  virtual const std::string& name() const = 0;  // For messages: printable.
  // How much has been read as stored, before decompression. Compare it with stored_size.
  virtual uint64_t stored_bytes_read() const = 0;
  // The descriptor of an ordinary file that holds just these bytes, if there is one.
  virtual std::optional<int> descriptor() const { return {}; }
};

// The decompressed bytes of a file, or of standard input for "-".
std::unique_ptr<ByteSource> open_bytes(const std::string& path);
// The same for contents in memory.
std::unique_ptr<ByteSource> memory_bytes(std::string contents, std::string name = "memory");

// The files' total size, or nothing if one is a pipe. Throws if one is missing or unreadable, so
// it also serves to check the arguments before any work is done.
std::optional<uint64_t> stored_size(std::span<const std::string> paths);

}  // namespace uf::input
