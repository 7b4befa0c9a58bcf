#pragma once

#include <string>
#include <vector>

#include "tools/input/pairs/pair_reader.h"

namespace uf::test {

// What a PairReader made of some contents.
struct Reading {
  std::vector<std::vector<std::string>> groups;
  std::string rows;    // The groups as "a+b c": keys joined by +, and groups by spaces.
  std::string notes;   // A line each.
  std::string errors;  // A line for each bad row, and for an error that ended the file.
};

struct ReadAs {
  input::InputOptions input;
  input::PairOptions pairs;
  std::string name = "in";
  size_t bytes_per_read = SIZE_MAX;  // As from a pipe.
};

Reading read_pairs(const std::string& contents, ReadAs how = {});

// The text in another encoding, without a byte-order mark.
std::string encoded(std::string_view text, const std::string& encoding);

}  // namespace uf::test
