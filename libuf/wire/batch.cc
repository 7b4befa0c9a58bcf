#include <uf/batch.h>

#include "libuf/base/check.h"

namespace uf {

Batch& Batch::add(std::string_view command) {
  command_ends_.push_back(0);
  return arg(command);
}

Batch& Batch::add(std::initializer_list<std::string_view> words) {
  if (words.size() == 0) fail("a command needs at least its name");
  command_ends_.push_back(0);
  for (const std::string_view word : words) arg(word);
  return *this;
}

Batch& Batch::arg(std::string_view word) {
  if (empty()) fail("a batch needs a command before an argument");
  // Ends past 4 GiB wrap, but a batch over kMaxRequestBytes is never sent.
  text_.append(word);
  word_ends_.push_back(text_.size());
  command_ends_.back() = word_ends_.size();
  return *this;
}

void Batch::clear() {
  text_.clear();
  word_ends_.clear();
  command_ends_.clear();
}

}  // namespace uf
