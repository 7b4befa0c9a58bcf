#include "tools/backup/restore.h"

#include <algorithm>
#include <unordered_map>

#include "libuf/base/text.h"

namespace uf::backup {
namespace {

constexpr size_t kBatchBytes = 1 << 20;
constexpr size_t kBatchPairs = 4096;
constexpr size_t kBatchesInFlight = 4;

void check_all(const std::vector<Reply>& replies) {
  for (const Reply& reply : replies) check_all(reply.check().elements);
}

void set_options(Client& store, const Options& options) {
  Batch batch;
  for (const auto& [name, values] : options) {
    batch.add({"UF.CONFIG", "SET", name});
    for (const std::string& value : values) batch.arg(value);
  }
  check_all(store.run(batch));
}

// The backup may hold what the guards would refuse today. And with its final capacity from the
// start, the store spreads no set only because the other keys have not come yet.
Options options_for_loading(Options options, uint64_t items) {
  options["deny-key"] = {};
  options["deny-placeholders"] = {"false"};
  options["max-set-size"] = {"0"};
  options["oversize"] = {"spread"};
  options["move-rate"] = {"0"};
  std::string& reserve = options.at("reserve").at(0);
  reserve = std::to_string(std::max(items, parse_unsigned(reserve).value_or(0)));
  return options;
}

class Loader {
 public:
  Loader(Client& store, const OnProgress& on_progress) : store_(store), on_progress_(on_progress) {}

  void take(const Effect& effect) {
    const std::string_view key = effect.item.key;
    if (effect.kind == Effect::Kind::kIndexSet) {
      add(index_, "UF.INDEX.SET", key, effect.value);
    } else {
      // A set's oldest member comes first and is joined with itself, which creates it.
      add(unions_, "UF.MUNION", names_.try_emplace(effect.item.tag, key).first->second, key);
      if (effect.item.size_class != 0) add(values_, "MSET", key, effect.value);
      ++items_;
    }
    if (pairs_ >= kBatchPairs || unions_.bytes() + values_.bytes() + index_.bytes() >= kBatchBytes)
      flush();
  }

  void finish() {
    flush();
    wait_for_all_but(0);
  }

 private:
  void add(Batch& batch, std::string_view command, std::string_view first,
           std::string_view second) {
    if (batch.empty()) batch.add(command);
    batch.arg(first).arg(second);
    ++pairs_;
  }

  // The unions go first, as it is their order that gives the keys their ages.
  void flush() {
    for (Batch* batch : {&unions_, &values_, &index_}) {
      if (batch->empty()) continue;
      wait_for_all_but(kBatchesInFlight - 1);
      store_.send(*batch);
      ++in_flight_;
      batch->clear();
    }
    pairs_ = 0;
    on_progress_(items_);
  }

  void wait_for_all_but(size_t batches) {
    for (; in_flight_ > batches; --in_flight_) check_all(store_.receive());
  }

  Client& store_;
  const OnProgress& on_progress_;
  std::unordered_map<Tag, std::string> names_;
  Batch unions_;
  Batch values_;
  Batch index_;
  size_t pairs_ = 0;
  size_t in_flight_ = 0;
  uint64_t items_ = 0;
};

void load(CheckedBackup& backup, Client& store, const OnProgress& on_progress) {
  Loader loader(store, on_progress);
  backup.read([&](const Effect& effect) { loader.take(effect); });
  loader.finish();
  if (const uint64_t keys = store.count(); keys != backup.manifest().items) {
    fail("the store has {} keys, but the backup {}, so another client must be writing to it", keys,
         backup.manifest().items);
  }
}

}  // namespace

void restore(CheckedBackup& backup, Client& store, const Options& options,
             const OnProgress& on_progress) {
  if (const uint64_t keys = store.count(); keys != 0) {
    fail(
        "the store is not empty (its key count is {}); restore into a new one, also after an "
        "interrupted restore",
        keys);
  }
  set_options(store, options_for_loading(options, backup.manifest().items));
  try {
    load(backup, store, on_progress);
    store.settle();
    set_options(store, options);
    store.settle();
  } catch (const Error& error) {
    fail(error.kind(),
         "{}\nThe restore is incomplete: delete that store's directories and restore into a new "
         "one.",
         error.message());
  }
}

}  // namespace uf::backup
