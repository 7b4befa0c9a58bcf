#include "storenode/store/page_scan.h"

#include "storenode/store/records.h"

namespace uf {
namespace {

// A cursor is the key of the next record, except among items, where it is 'p' and a birth.
class PageScan {
 public:
  PageScan(DiskView& disk, uint8_t contents, size_t page_bytes, std::string& effects)
      : disk_(disk), contents_(contents), page_bytes_(page_bytes), effects_(effects) {}

  std::string run(std::string_view cursor) {
    for (const auto& [part, prefix] :
         {std::pair(kScanDepartures, records::kDepartures), std::pair(kScanLinks, records::kLinks),
          std::pair(kScanItems, records::kPage), std::pair(kScanIndex, records::kIndex)}) {
      const std::string until(1, static_cast<char>(prefix + 1));
      const bool only_checked = part == kScanIndex && (contents_ & kScanCheckValues) != 0;
      if (((contents_ & part) == 0 && !only_checked) || cursor >= until) continue;
      std::string from = cursor.starts_with(prefix) ? std::string(cursor) : ordered_key(prefix, 0);
      if (part == kScanIndex && !cursor.starts_with(prefix)) from.resize(1);
      if (part == kScanItems) {
        from.resize(ordered_key(prefix, 0).size());  // Cursors pass through clients' hands.
        first_birth_ = number_in_key(from);
        from = ordered_key(prefix, first_birth_ / records::kBirthsPerPage);
      }
      disk_.scan(from, until, [&](auto key, auto value) { return visit(key, value); });
      if (!next_.empty()) break;
    }
    return next_;
  }

 private:
  bool full() const { return bytes_read_ > 0 && bytes_read_ >= page_bytes_; }

  bool visit(std::string_view key, std::string_view value) {
    if (key[0] == records::kPage) return visit_page(number_in_key(key), value);
    if (full()) {
      next_ = key;
      return false;
    }
    bytes_read_ += key.size() + value.size();
    if (key[0] == records::kIndex) {
      if (key.size() <= records::kIndexPrefixBytes) fail("an index key is damaged");
      if ((contents_ & kScanIndex) == 0) return true;
      put_effect(effects_,
                 {Effect::Kind::kIndexSet, {.key = key.substr(records::kIndexPrefixBytes)}, value});
    } else {
      effects_.append(value);
    }
    return true;
  }

  bool visit_page(uint64_t number, std::string_view bytes) {
    for (records::StoredItem item : records::decode_page(number, bytes)) {
      if (item.birth < first_birth_) continue;
      if (full()) {
        next_ = ordered_key(records::kPage, item.birth);
        return false;
      }
      std::optional<std::string> value;
      if (item.size_class != 0 && (contents_ & (kScanWithValues | kScanCheckValues)) != 0) {
        value = disk_.get(item.value_key());
        if ((contents_ & kScanCheckValues) != 0) {
          item.size_class = value ? size_class_of(value->size()) : 0;
        } else if (!value) {
          fail("the value of the item born at {} is missing", item.birth);
        }
      }
      bytes_read_ += item.key.size() + (value ? value->size() : 0) + 8;
      const bool send_value = value && (contents_ & kScanWithValues) != 0;
      put_effect(effects_, {Effect::Kind::kPut, item, send_value ? *value : std::string_view()});
    }
    return true;
  }

  DiskView& disk_;
  uint8_t contents_;
  size_t page_bytes_;
  std::string& effects_;
  size_t bytes_read_ = 0;
  Birth first_birth_ = 0;
  std::string next_;
};

}  // namespace

std::string scan_page(DiskView& disk, uint8_t contents, std::string_view cursor, size_t page_bytes,
                      std::string& effects) {
  return PageScan(disk, contents, page_bytes, effects).run(cursor);
}

}  // namespace uf
