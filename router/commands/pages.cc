#include "router/commands/pages.h"

namespace uf {
namespace {

constexpr int kPlaceBits = 23;  // A full edge list has fewer edges than these can count.

}  // namespace

MembersRequest::MembersRequest(const Arguments& arguments) {
  for (size_t i = 1; i < arguments.args.size(); ++i) {
    if (arguments.has_word(i, "CURSOR")) {
      page.from = arguments.number(++i, "the cursor");
    } else if (arguments.has_word(i, "COUNT")) {
      page.count = arguments.page_entries(++i);
    } else if (arguments.has_word(i, "WITHVALUES")) {
      with_values = true;
    } else {
      arguments.reject(i);
    }
  }
}

EdgesRequest::EdgesRequest(const Arguments& arguments) {
  for (size_t i = 1; i < arguments.args.size(); i += 2) {
    if (arguments.has_word(i, "CURSOR")) {
      const uint64_t cursor = arguments.number(i + 1, "the cursor");
      from = cursor >> kPlaceBits;
      edges_passed = cursor - (from << kPlaceBits);
    } else if (arguments.has_word(i, "COUNT")) {
      count = arguments.page_entries(i + 1);
    } else {
      arguments.reject(i);
    }
  }
}

uint64_t EdgesRequest::cursor_at(Birth birth, uint64_t place) {
  if (birth >> (64 - kPlaceBits) != 0 || place >> kPlaceBits != 0)
    fail(ErrorKind::kLimit, "no cursor can name the next edge of this set; raise COUNT");
  return birth << kPlaceBits | place;
}

// Some members have no edges of their own, so a short page looks further.
Needs::Page EdgesRequest::members() const {
  return {from, std::max(count, kDefaultPageEntries) + 1};
}

KeysRequest::KeysRequest(const Arguments& arguments, bool is_scan) {
  constexpr size_t kDefaultScanEntries = 10;
  page.count = is_scan ? kDefaultScanEntries : kDefaultPageEntries;
  for (size_t i = 1; i < arguments.args.size(); i += 2) {
    if (is_scan && i + 1 == arguments.args.size()) arguments.reject(i);
    if (arguments.has_word(i, "COUNT")) {
      page.count = arguments.page_entries(i + 1);
    } else if (is_scan && arguments.has_word(i, "MATCH")) {
      pattern = arguments.args[i + 1];
      if (pattern.size() > kMaxKeyBytes)
        fail(ErrorKind::kLimit, "a pattern has at most {} bytes", kMaxKeyBytes);
    } else if (is_scan && arguments.has_word(i, "TYPE")) {
      wants_strings = arguments.has_word(i + 1, "string");
    } else {
      arguments.reject(i);
    }
  }
  page.from = std::max(arguments.number(0, "the cursor"), kCursorBase) - kCursorBase;
}

}  // namespace uf
