#include "router/catalog/guards.h"

#include "libuf/base/distinct.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

constexpr uint64_t kMaxSetSize = UINT32_MAX - 1;

}  // namespace

void check_key(std::string_view key) {
  if (key.empty() || key.size() > kMaxKeyBytes) {
    fail(ErrorKind::kLimit, "a key has 1 to {} bytes, but {} has {}", kMaxKeyBytes, quote(key),
         key.size());
  }
}

void check_value(std::string_view value) {
  if (value.size() > kMaxValueBytes) {
    fail(ErrorKind::kLimit, "a value has at most 16 MiB ({} bytes), not {}", kMaxValueBytes,
         value.size());
  }
}

bool is_denied(const Settings& settings, std::string_view key) {
  return (!settings.deny_keys.empty() && settings.deny_keys.contains(key)) ||
         (settings.deny_placeholders && is_placeholder(key));
}

void check_not_denied(const Settings& settings, std::string_view key) {
  if (!is_denied(settings, key)) return;
  if (settings.deny_keys.contains(key))
    fail(ErrorKind::kDenied, "the key {} is denied by --deny-key", quote(key));
  fail(ErrorKind::kDenied, "the key {} is a placeholder, denied by --deny-placeholders",
       quote(key));
}

std::optional<NodeId> admit_union(const Settings& settings, const Catalog& catalog, Rules& rules,
                                  Placement& placement, Keys keys, Items found) {
  for (const std::string_view key : keys) {
    check_key(key);
    check_not_denied(settings, key);
  }
  const bool may_outgrow_any_set = catalog.size() + keys.size() > kMaxSetSize;
  if (settings.max_set_size == 0 && !settings.refuse_oversize && !may_outgrow_any_set &&
      !rules.are_in_force())
    return {};

  std::vector<SetId> sets;
  std::vector<std::string_view> newcomers;
  for (size_t i = 0; i < keys.size(); ++i) {
    const ItemId item = found[i] != kNoItem ? found[i] : catalog.find(keys[i]);
    item == kNoItem ? newcomers.push_back(keys[i]) : sets.push_back(catalog.set_of(item));
  }
  const SetId first_set = sets.empty() ? kNoSet : sets.front();
  keep_distinct(sets);
  // It wins a tie in size, as it will in the union itself.
  if (!sets.empty()) std::iter_swap(sets.begin(), std::ranges::find(sets, first_set));
  keep_distinct(newcomers);
  if (sets.size() + newcomers.size() == 1) return {};
  uint64_t size = newcomers.size();
  for (const SetId set : sets) size += catalog.forest().size(set);
  const auto joining = [&] {
    return fmt::format("joining {} and {}", quote(keys.front()),
                       keys.size() == 2 ? quote(keys[1]) : fmt::format("{} more", keys.size() - 1));
  };
  const auto making = [&] {
    return fmt::format("{} would make a set of {} keys", joining(), size);
  };
  if (settings.max_set_size != 0 && size > settings.max_set_size) {
    fail(ErrorKind::kLimit, "{}, above --max-set-size {}", making(), settings.max_set_size);
  }
  if (size > kMaxSetSize)
    fail(ErrorKind::kLimit, "{}, but a set has at most {}", making(), kMaxSetSize);
  if (rules.are_in_force()) {
    if (const auto objection = rules.objection(sets, newcomers))
      fail(ErrorKind::kDenied, "{} {}", joining(), *objection);
  }
  if (!settings.refuse_oversize) return {};
  const auto node = placement.make_room(sets, newcomers.size());
  if (!node) {
    fail(ErrorKind::kCapacity,
         "{}, and no node of capacity {} has room for it; raise --reserve or --epsilon, or use "
         "--oversize spread",
         making(), placement.capacity());
  }
  return node;
}

}  // namespace uf
