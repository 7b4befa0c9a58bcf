#pragma once

#include <uf/client.h>

#include <map>

namespace uf::test {

using Names = std::map<std::string, std::string>;  // Each key's set.

inline Names exported_names(Client& client) {
  Names names;
  std::string cursor = "0";
  do {
    const Reply page = client.call({"UF.EXPORT", cursor, "COUNT", "10000"});
    const std::vector<Reply>& words = page.elements.at(1).elements;
    for (size_t i = 0; i < words.size(); i += 2) names[words[i].text] = words[i + 1].text;
    cursor = page.elements[0].text;
  } while (cursor != "0");
  return names;
}

inline Batch& add_command(Batch& batch, const std::vector<std::string>& words) {
  batch.add(words[0]);
  for (size_t i = 1; i < words.size(); ++i) batch.arg(words[i]);
  return batch;
}

inline Batch batch_of(const std::vector<std::string>& words) {
  Batch batch;
  return add_command(batch, words);
}

// Keys such as "a0" to "a99".
inline Client::Keys numbered(const std::string& prefix, size_t count, size_t first = 0) {
  Client::Keys keys;
  for (size_t i = first; i < first + count; ++i) keys.push_back(prefix + std::to_string(i));
  return keys;
}

}  // namespace uf::test
