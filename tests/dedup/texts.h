#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace uf::test {

// "w3 w4 w5" for (3, 3). With --ngram 1 the similarity of two such texts is plain to see.
inline std::string numbered_words(size_t first, size_t count) {
  std::string text;
  for (size_t i = first; i < first + count; ++i) text += " w" + std::to_string(i);
  return text.substr(1);
}

inline std::string json_line(const std::string& id, const std::string& text) {
  return R"({"id": ")" + id + R"(", "text": ")" + text + "\"}\n";
}

// The texts from `begin` to `end`, with their positions as ids.
inline std::string corpus_of(const std::vector<std::string>& texts, size_t begin = 0,
                             size_t end = SIZE_MAX) {
  std::string lines;
  for (size_t i = begin; i < std::min(end, texts.size()); ++i) {
    lines += json_line(std::to_string(i), texts[i]);
  }
  return lines;
}

// Texts of 60 words. Half change a few words of an earlier one, so clusters grow in chains and
// many similarities are near the threshold.
inline std::vector<std::string> drifting_texts(size_t count, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<std::vector<uint64_t>> documents;
  std::vector<std::string> texts;
  while (texts.size() < count) {
    std::vector<uint64_t> words(60);
    for (uint64_t& word : words) word = random() % 5000;
    if (!documents.empty() && random() % 2 == 0) {
      words = documents[random() % documents.size()];
      for (size_t changes = random() % 3; changes > 0; --changes) {
        words[random() % words.size()] = random() % 5000;
      }
    }
    documents.push_back(words);
    texts.emplace_back();
    for (const uint64_t word : words) texts.back() += "w" + std::to_string(word) + " ";
  }
  return texts;
}

}  // namespace uf::test
