#include "storenode/store/page_scan.h"

#include "storenode/store/set_records.h"

namespace uf {
namespace {

using enum Effect::Kind;

// A cursor lies just after the last record read, except among items, where it is 'p' and a birth.
// The next record's key would not do: the next page may come from another replica, and one that was
// refilled keeps its links and departures under a later position than its peer.
class PageScan {
 public:
  PageScan(DiskView& disk, uint16_t contents, const ScanRange& range, size_t page_bytes,
           std::string& effects)
      : disk_(disk),
        contents_(contents),
        range_(range),
        page_bytes_(page_bytes),
        effects_(effects) {
    if (const auto stored = disk.get(std::string(1, records::kMeta)))
      meta_ = records::decode_meta(*stored);
  }

  std::string run(std::string_view cursor) {
    if (wants(kScanProgress) && cursor.empty()) {
      put_effect(effects_, {.kind = kNewRound, .number = meta_.round_number});
      put_effect(effects_, {.kind = kWriteBack, .number = meta_.clean_below});
    }
    for (const auto& [part, prefix] :
         {std::pair(kScanAnchors, records::kAnchor),
          std::pair(kScanDepartures, records::kDepartures),
          std::pair(kScanDirectory, records::kDirectory), std::pair(kScanLinks, records::kLinks),
          std::pair(kScanItems, records::kPage), std::pair(kScanSets, records::kSet),
          std::pair(kScanIndex, records::kIndex)}) {
      const bool only_checked = part == kScanIndex && wants(kScanItems) && wants(kScanCheckValues);
      if (wants(part) || only_checked) scan(prefix, cursor);
      if (!next_.empty()) break;
    }
    return next_;
  }

 private:
  bool wants(ScanContents part) const { return (contents_ & part) != 0; }
  bool full() const { return bytes_read_ > 0 && bytes_read_ >= page_bytes_; }

  void scan(char prefix, std::string_view cursor) {
    std::string from(1, prefix);
    std::string until(1, static_cast<char>(prefix + 1));
    if ((prefix == records::kIndex || prefix == records::kDirectory) && range_.bucket_count != 0) {
      from = records::bucket_prefix(prefix, range_.first_bucket);
      until = records::bucket_prefix(prefix, range_.first_bucket + range_.bucket_count);
    }
    if (prefix == records::kPage) from = ordered_key(prefix, range_.first_birth);
    if (cursor >= until) return;
    if (cursor > from) from = cursor;
    if (prefix == records::kPage) {
      from.resize(ordered_key(prefix, 0).size());  // Cursors pass through clients' hands.
      first_birth_ = number_in_key(from);
      from = ordered_key(prefix, first_birth_ / records::kBirthsPerPage);
    }
    after_last_read_ = from;
    disk_.scan(from, until, [&](auto key, auto value) { return visit(key, value); });
  }

  bool visit(std::string_view key, std::string_view value) {
    if (key[0] == records::kPage) return visit_page(number_in_key(key), value);
    if (full()) {
      next_ = after_last_read_;
      return false;
    }
    after_last_read_.assign(key).push_back('\0');
    bytes_read_ += key.size() + value.size();
    switch (key[0]) {
      case records::kAnchor:
        put_effect(effects_, {kAnchor, {.tag = number_in_key(key)}});
        break;
      case records::kDirectory:
        put_effect(effects_, records::decode_entry(without_bucket(key), value, meta_.round_number));
        break;
      case records::kSet:
        visit_set(key, value);
        break;
      case records::kIndex:
        if (wants(kScanIndex))
          put_effect(effects_, {kIndexSet, {.key = without_bucket(key)}, value});
        break;
      case records::kDepartures:
        visit_departures(value);
        break;
      default:
        effects_.append(value);
    }
    return true;
  }

  // A kept value is gone only if its item came back and was then changed or erased.
  void visit_departures(std::string_view departures) {
    Effect effect;
    for (EffectReader reader(departures); reader.next(effect);) {
      std::optional<std::string> value;
      if (const Tag prefix = effect.number; effect.kind == kKeptValue && reader.next(effect)) {
        value = disk_.get(records::value_key(prefix, effect.item.birth));
        effect.item.size_class = value ? size_class_of(value->size()) : 0;
        if (value) effect.value = *value;
        bytes_read_ += effect.value.size();
      }
      put_effect(effects_, effect);
    }
  }

  static std::string_view without_bucket(std::string_view key) {
    if (key.size() <= records::kBucketPrefixBytes) fail("a key in a bucket is damaged");
    return key.substr(records::kBucketPrefixBytes);
  }

  // A block after the head matters only for the checksum, and adds no members to the head's count.
  void visit_set(std::string_view key, std::string_view value) {
    const Tag tag = number_in_key(key);
    ByteReader block_number(key.substr(records::head_key(tag).size()), "a set's key");
    if (!block_number.done() && !wants(kScanCheckValues)) return;
    const records::Head part =
        block_number.done()
            ? records::decode_head(value, meta_.round())
            : records::Head{{}, records::decode_block(block_number.ordered(), value)};
    std::string checksum;
    if (wants(kScanCheckValues)) {
      uint64_t sum = 0;
      for (const Birth birth : part.first_block) sum += member_checksum(tag, birth);
      for (const auto& [origin, count] : part.origins) sum += count * origin_checksum(tag, origin);
      put_number(checksum, sum);
    }
    put_effect(effects_, {.kind = kSetPart,
                          .item = {.tag = tag},
                          .value = checksum,
                          .number = items_in(part.origins)});
  }

  bool visit_page(uint64_t number, std::string_view bytes) {
    for (records::StoredItem item : records::decode_page(number, bytes, meta_.round())) {
      if (item.birth < first_birth_) continue;
      if (full()) {
        next_ = ordered_key(records::kPage, item.birth);
        return false;
      }
      std::optional<std::string> value;
      const bool reads_all = wants(kScanWithValues) || wants(kScanCheckValues);
      const std::string edges = reads_all ? item.read_edges(disk_) : "";
      if (item.size_class != 0 && reads_all) {
        value = disk_.get(item.value_key());
        if (wants(kScanCheckValues)) {
          item.size_class = value ? size_class_of(value->size()) : 0;
        } else if (!value) {
          fail("the value of the item born at {} is missing", item.birth);
        }
      }
      bytes_read_ +=
          item.key.size() + item.forbidden.size() + (value ? value->size() : 0) + edges.size() + 8;
      Effect put{kPut, item};
      if (wants(kScanWithValues)) {
        if (value) put.value = *value;
        put.edges = edges;
      }
      put_effect(effects_, put);
    }
    return true;
  }

  DiskView& disk_;
  uint16_t contents_;
  ScanRange range_;
  records::Meta meta_;
  size_t page_bytes_;
  std::string& effects_;
  size_t bytes_read_ = 0;
  Birth first_birth_ = 0;
  std::string after_last_read_;
  std::string next_;
};

}  // namespace

std::string scan_page(DiskView& disk, uint16_t contents, std::string_view cursor, size_t page_bytes,
                      std::string& effects, const ScanRange& range) {
  return PageScan(disk, contents, range, page_bytes, effects).run(cursor);
}

}  // namespace uf
