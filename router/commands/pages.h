#pragma once

#include "router/commands/command.h"

// The arguments of the commands that list a page. They are read twice: to load the page, and to
// answer. Each constructor throws if they are wrong.
namespace uf {

struct MembersRequest {
  explicit MembersRequest(const Arguments& arguments);

  Needs::Page page{0, kDefaultPageEntries};
  bool with_values = false;
};

// A cursor is the birth of a member, and a place in its edge list.
struct EdgesRequest {
  explicit EdgesRequest(const Arguments& arguments);

  static uint64_t cursor_at(Birth birth, uint64_t place);
  Needs::Page members() const;  // Those whose lists a page may draw on.

  Birth from = 0;
  uint64_t edges_passed = 0;
  size_t count = kDefaultPageEntries;
};

// For SCAN, or else for UF.EXPORT.
struct KeysRequest {
  KeysRequest(const Arguments& arguments, bool is_scan);

  // A cursor is a birth plus this, which keeps it exact in JavaScript. The smaller ones of format 1
  // mean nothing after a restart, and start the listing over.
  static constexpr uint64_t kCursorBase = uint64_t{1} << 52;

  Needs::Page page{};
  std::string_view pattern = "*";
  bool wants_strings = true;
};

}  // namespace uf
