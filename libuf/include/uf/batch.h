#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace uf {

// Commands that travel in one request and share a sync. It copies the words that it is given.
//
//   uf::Batch batch;
//   batch.add({"UF.UNION", "a", "b"});
//   batch.add("MGET").arg("a").arg("b");
class Batch {
 public:
  Batch& add(std::string_view command);
  Batch& add(std::initializer_list<std::string_view> words);
  Batch& arg(std::string_view word);  // Extends the last command.

  size_t size() const { return command_ends_.size(); }
  bool empty() const { return command_ends_.empty(); }
  size_t bytes() const { return text_.size() + 4 * (word_ends_.size() + command_ends_.size()); }
  void clear();

  // All words back to back, where each word ends in them, and where each command ends in the words.
  std::string_view text() const { return text_; }
  std::span<const uint32_t> word_ends() const { return word_ends_; }
  std::span<const uint32_t> command_ends() const { return command_ends_; }

 private:
  std::string text_;
  std::vector<uint32_t> word_ends_;
  std::vector<uint32_t> command_ends_;
};

}  // namespace uf
