#include "storenode/store/value_read.h"

#include <algorithm>

#include "storenode/store/records.h"

namespace uf {
namespace {

// Few enough that the values overshoot a limit by little: any values, and those under a set's
// prefix.
constexpr size_t kKeysPerLookup = 16;
constexpr size_t kKeysPerPass = 1024;
constexpr size_t kFewestKeysWorthAPass = 4;

struct Wanted {
  std::string key;
  size_t place;  // Among the answer's values.
  Tag prefix = kCommonPrefix;
};

class ValueRead {
 public:
  ValueRead(DiskView& disk, const Step& step, const KeptValues& kept, size_t& bytes_left)
      : disk_(disk),
        step_(step),
        kept_(kept),
        bytes_left_(bytes_left),
        values_(step.items.size() + step.index_keys.size()) {}

  // The router says where it expects each value. Only an item's own record knows for sure.
  Answer run() {
    if (fetch(as_asked()) && fetch(stored_elsewhere())) {
      // Damage where a value was merely expected does not matter once it is found elsewhere.
      const auto is_missing = [&](size_t place) { return !values_[place]; };
      if (std::ranges::none_of(damaged_places_, is_missing)) return {.values = std::move(values_)};
      return {.error = damage_, .undamaged = std::move(values_)};
    }
    return {Error(ErrorKind::kLimit, "the values exceed 64 MiB; ask for fewer at once").what()};
  }

 private:
  std::vector<Wanted> as_asked() const {
    std::vector<Wanted> wanted;
    wanted.reserve(values_.size());
    size_t place = 0;
    for (const auto& [birth, prefix] : step_.items) {
      // An item that left and came back may have had a new value meanwhile.
      if (!kept_.has({birth, prefix}))
        wanted.push_back({records::value_key(prefix, birth), place, prefix});
      ++place;
    }
    for (const std::string& key : step_.index_keys)
      wanted.push_back({records::bucket_key(records::kIndex, key), place++});
    return wanted;
  }

  std::vector<Wanted> stored_elsewhere() {
    std::vector<std::pair<Birth, size_t>> missing;
    for (size_t place = 0; place < step_.items.size(); ++place) {
      if (!values_[place]) missing.emplace_back(step_.items[place].birth, place);
    }
    std::ranges::sort(missing);
    std::vector<Wanted> wanted;
    std::optional<uint64_t> open_page;
    std::optional<records::LoadedPage> page;
    for (const auto& [birth, place] : missing) {
      const uint64_t number = birth / records::kBirthsPerPage;
      if (std::exchange(open_page, number) != number)
        page.emplace(number, get_for(place, ordered_key(records::kPage, number)).value_or(""));
      if (const auto item = page->find(birth); item != page->items.end())
        wanted.push_back({item->value_key(), place, item->prefix});
    }
    return wanted;
  }

  // Each of these two is false once the values are too large.
  bool fetch(std::vector<Wanted> all) {
    std::ranges::sort(all, {}, &Wanted::key);
    const auto have_one_prefix = [&](size_t first, size_t last) {
      return last < all.size() && all[first].prefix != kCommonPrefix &&
             all[first].prefix == all[last].prefix;
    };
    const auto starts_pass = [&](size_t at) {
      return have_one_prefix(at, at + kFewestKeysWorthAPass - 1);
    };
    for (size_t begin = 0, end = 1; begin < all.size(); begin = end++) {
      const bool in_one_pass = starts_pass(begin);
      if (in_one_pass) {
        while (end - begin < kKeysPerPass && have_one_prefix(begin, end)) ++end;
      } else {
        while (end - begin < kKeysPerLookup && end < all.size() && !starts_pass(end)) ++end;
      }
      if (!fetch_group(std::span(all).subspan(begin, end - begin), in_one_pass)) return false;
    }
    return true;
  }

  bool fetch_group(std::span<Wanted> group, bool in_one_pass) {
    std::vector<std::string> distinct;
    std::vector<size_t> places;  // Where each of those is first wanted.
    std::vector<bool> is_repeat;
    for (Wanted& wanted : group) {
      is_repeat.push_back(!distinct.empty() && distinct.back() == wanted.key);
      if (is_repeat.back()) continue;
      distinct.push_back(std::move(wanted.key));
      places.push_back(wanted.place);
    }
    Values found;
    try {
      found = in_one_pass ? disk_.get_neighbours(distinct) : disk_.get_all(distinct);
    } catch (const DiskDamage&) {
      for (size_t i = 0; i < distinct.size(); ++i) found.push_back(get_for(places[i], distinct[i]));
    }
    for (size_t i = 0, next = 0; i < group.size(); ++i) {
      auto& value = values_[group[i].place];
      if (is_repeat[i]) {
        value = values_[group[i - 1].place];
      } else {
        value = std::move(found[next++]);
      }
      if (!value) continue;
      if (value->size() > bytes_left_) return false;
      bytes_left_ -= value->size();
    }
    return true;
  }

  std::optional<std::string> get_for(size_t place, const std::string& key) {
    try {
      return disk_.get(key);
    } catch (const DiskDamage& damage) {
      damage_ = damage.what();
      damaged_places_.push_back(place);
      return {};
    }
  }

  DiskView& disk_;
  const Step& step_;
  const KeptValues& kept_;
  size_t& bytes_left_;
  Values values_;
  std::string damage_;
  std::vector<size_t> damaged_places_;
};

}  // namespace

Answer read_values(DiskView& disk, const Step& step, const KeptValues& kept, size_t& bytes_left) {
  return ValueRead(disk, step, kept, bytes_left).run();
}

}  // namespace uf
