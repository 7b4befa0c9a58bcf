#include "tools/backup/restore.h"

#include <algorithm>

#include "libuf/base/text.h"
#include "tools/backup/named_pairs.h"
#include "tools/backup/stretch_names.h"
#include "tools/output/progress.h"

namespace uf::backup {
namespace {

constexpr size_t kBatchBytes = 1 << 20;
constexpr size_t kBatchPairs = 4096;
constexpr size_t kUnionKeys = 1024;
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
  if (options.contains("keep-edges")) {
    options["keep-edges"] = {"false"};  // The unions that make the sets are not their edges.
    options["max-per-set"] = {};
  }
  std::string& reserve = options.at("reserve").at(0);
  reserve = std::to_string(std::max(items, parse_unsigned(reserve).value_or(0)));
  return options;
}

// Keeps a few batches ahead of their replies, and throws the first error among those.
class Pipeline {
 public:
  explicit Pipeline(Client& store) : store_(store) {}

  void send(Batch& batch) {  // It is empty afterwards.
    if (batch.empty()) return;
    wait_for_all_but(kBatchesInFlight - 1);
    store_.send(batch);
    ++in_flight_;
    batch.clear();
  }
  void finish() { wait_for_all_but(0); }

 private:
  void wait_for_all_but(size_t batches) {
    for (; in_flight_ > batches; --in_flight_) check_all(store_.receive());
  }

  Client& store_;
  size_t in_flight_ = 0;
};

class Loader {
 public:
  Loader(Client& store, StretchNames& names, uint64_t items)
      : pipeline_(store), names_(names), progress_("restoring", items, "item") {}

  void take(const Effect& effect) {
    const std::string_view key = effect.item.key;
    if (effect.kind == Effect::Kind::kIndexSet) {
      add(index_, "UF.INDEX.SET", key, effect.value);
    } else {
      unite(effect.item);
      if (effect.item.size_class != 0) add(values_, "MSET", key, effect.value);
      progress_.advance();
    }
    if (pairs_ >= kBatchPairs || unions_.bytes() + values_.bytes() + index_.bytes() >= kBatchBytes)
      flush();
  }

  void finish() {
    flush();
    pipeline_.finish();
  }

 private:
  // Keys are created in the order of their births, since that gives them their ages. Those of one
  // stretch share a union, so a set that was born in one piece is placed in one piece.
  void unite(const ItemRecord& item) {
    const bool starts_stretch = names_.step_to(item);
    if (starts_stretch || unions_.empty() || union_keys_ == kUnionKeys) {
      unions_.add("UF.UNION");
      if (item.key != names_.name()) unions_.arg(names_.name());
      union_keys_ = 0;
    }
    unions_.arg(item.key);
    ++union_keys_;
    ++pairs_;
  }

  void add(Batch& batch, std::string_view command, std::string_view first,
           std::string_view second) {
    if (batch.empty()) batch.add(command);
    batch.arg(first).arg(second);
    ++pairs_;
  }

  // The unions go first, as it is their order that gives the keys their ages.
  void flush() {
    for (Batch* batch : {&unions_, &values_, &index_}) pipeline_.send(*batch);
    pairs_ = 0;
  }

  Pipeline pipeline_;
  StretchNames& names_;
  output::Progress progress_;
  Batch unions_;
  Batch values_;
  Batch index_;
  size_t pairs_ = 0;
  size_t union_keys_ = 0;
};

void load(CheckedBackup& backup, StretchNames& names, Client& store) {
  Loader loader(store, names, backup.manifest().items);
  backup.read([&](const Effect& effect) { loader.take(effect); });
  loader.finish();
  if (const uint64_t keys = store.count(); keys != backup.manifest().items) {
    fail("the store has {} keys, but the backup {}, so another client must be writing to it", keys,
         backup.manifest().items);
  }
}

// Once it has edges, the store has to go on recording them, even if the option is then turned off.
void load_pairs(CheckedBackup& backup, Client& store) {
  Pipeline pipeline(store);
  Batch batch;
  bool has_edges = false;
  const auto send_if_full = [&] {
    if (batch.size() >= kBatchPairs || batch.bytes() >= kBatchBytes) pipeline.send(batch);
  };
  const auto add_edge = [&](std::string_view a, std::string_view b, const ListedEdge& edge) {
    batch.add({"UF.RESTOREEDGE", a, b, edge.label, std::to_string(edge.milliseconds)});
    if (edge.score) batch.arg(fmt::format("{}", *edge.score));
    has_edges = true;
    send_if_full();
  };
  const auto forbid = [&](std::string_view a, std::string_view b) {
    batch.add({"UF.FORBID", a, b});
    send_if_full();
  };
  visit_pairs(backup, {add_edge, forbid});
  pipeline.send(batch);
  pipeline.finish();
  if (has_edges) set_options(store, {{"keep-edges", {"true"}}});
}

}  // namespace

void restore(CheckedBackup& backup, Client& store, const Options& options) {
  if (const uint64_t keys = store.count(); keys != 0) {
    fail(
        "the store is not empty (its key count is {}); restore into a new one, also after an "
        "interrupted restore",
        keys);
  }
  if (backup.manifest().has_pairs && !options.contains("keep-edges"))
    fail(
        "the backup has edges or forbidden pairs, which this store's router is too old for; "
        "upgrade it");
  StretchNames names(backup);
  set_options(store, options_for_loading(options, backup.manifest().items));
  try {
    load(backup, names, store);
    if (backup.manifest().has_pairs) load_pairs(backup, store);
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
