#include "tools/import/importer.h"

#include <chrono>
#include <optional>

#include "libuf/base/check.h"
#include "tools/import/store_facts.h"
#include "tools/import/union_stream.h"
#include "tools/import/window.h"
#include "tools/input/text/input_files.h"
#include "tools/output/progress.h"

namespace uf::import {
namespace {

using Clock = std::chrono::steady_clock;
using output::counted;

constexpr size_t kUnionKeys = 1024;  // Few enough that no union stalls other clients.
constexpr size_t kMaxWindowBytes = size_t{2} << 30;
constexpr uint64_t kMaxShownRefusals = 10;
// How long in all to wait for a pipe while holding rows that the store has not seen.
constexpr auto kMaxHold = std::chrono::seconds(1);

// A failure of the store, as against one of the input, after which the store is still usable.
struct StoreFailure {
  Error error;
};

class Importer {
 public:
  Importer(Client& client, std::span<const std::string> paths, const ImportOptions& options)
      : client_(client),
        files_(input::list_files(paths, options.input)),
        options_(options),
        rejects_(options.input, input::paths_of(files_)),
        progress_("reading", input::stored_size(input::paths_of(files_))),
        stream_(client, [this](const auto& origin, const Error& error) { refuse(origin, error); }) {
    const StoreFacts facts = read_facts(client);
    // A refusal must name its row and spare the others, which a joined set cannot do.
    row_by_row_ = options.window_keys == 0 || facts.may_refuse;
    options_.pairs.store_denies_placeholders = facts.denies_placeholders;
  }

  ImportReport run() {
    try {
      read_files();
      commit();
      on_store([&] { client_.settle(); });
    } catch (const StoreFailure& failure) {
      fail(failure.error.kind(),
           "{}. The first {} had been imported, and others may have been; it is safe to run the "
           "import again",
           failure.error.message(), counted(committed_rows_, "row"));
    }
    report_.skipped = rejects_.count() - (rejects_.enabled() ? report_.refused : 0);
    if (rejects_.count() > 0) report_.rejects = rejects_.path();
    return report_;
  }

 private:
  void read_files() {
    try {
      for (const input::InputFile& file : files_) read_file(file);
    } catch (const input::BadRow& row) {
      stop(row, "; fix the row and run again, or pass --skip-bad");
    } catch (const Error& error) {
      stop(error, "");
    }
    try {
      census_.check();
    } catch (const Error& error) {
      if (committed_rows_ == 0) report_.rows = 0;  // The rows in hand lack a key: do not send them.
      stop(error, "");
    }
  }

  [[noreturn]] void stop(const Error& error, std::string_view advice) {
    if (options_.store_is_temporary || report_.rows == 0) {
      fail(error.kind(), "{}. Nothing was imported{}", error.message(), advice);
    }
    commit();
    const uint64_t kept = report_.rows - report_.refused;
    fail(error.kind(), "{}. {} before it {} imported and committed{}", error.message(),
         counted(kept, "row"), kept == 1 ? "was" : "were", advice);
  }

  void read_file(const input::InputFile& file) {
    input::TextSource source(file.path, file.options);
    input::PairReader reader(source, options_.pairs, census_);
    file_ = source.name();
    input::KeyGroups batch;
    while (true) {
      if (reader.needs_input() && !source.ended()) commit_if_stalled(source.bytes());
      try {
        if (!reader.read(batch)) break;
      } catch (const input::BadRow& row) {
        rejects_.add(row);
      }
      add(batch);
      progress_.update(bytes_of_earlier_files_ + source.stored_bytes_read(), report_.rows);
    }
    bytes_of_earlier_files_ += source.stored_bytes_read();
    if (row_by_row_) commit();  // So that refusals name the right file.
  }

  void commit_if_stalled(input::ByteSource& bytes) {
    if (options_.store_is_temporary || committed_rows_ == report_.rows) return;
    const Clock::time_point start = Clock::now();
    const bool ready = bytes.wait(std::chrono::ceil<std::chrono::milliseconds>(kMaxHold - held_));
    held_ += Clock::now() - start;
    if (!ready || held_ >= kMaxHold) commit();
  }

  void add(const input::KeyGroups& batch) {
    report_.rows += batch.rows;
    report_.out_of_range += batch.out_of_range;
    if (row_by_row_) {
      on_store([&] {
        for (size_t i = 0; i < batch.groups.size(); ++i) {
          stream_.add(batch.keys_of(i), {batch.groups[i].line, std::string(batch.groups[i].raw)});
        }
      });
      return;
    }
    window_.add(batch);
    if (window_.keys() >= options_.window_keys || window_.bytes() >= kMaxWindowBytes) commit();
  }

  // Returns once the store has acknowledged every row so far.
  void commit() {
    output::Progress progress("storing", window_.keys(), "key");
    const uint64_t total = window_.keys();
    uint64_t sent = 0;
    uint64_t shown = 0;
    on_store([&] {
      window_.drain(kUnionKeys, [&](std::span<const std::string_view> keys) {
        stream_.add(keys);
        sent = std::min(sent + keys.size(), total);
        if (sent - shown >= kUnionKeys) progress.update(shown = sent, sent);
      });
      stream_.finish();
    });
    committed_rows_ = report_.rows;
    held_ = {};
  }

  void refuse(const UnionStream::Origin& origin, const Error& error) {
    const input::BadRow row(file_, origin.line, error.what(), origin.raw);
    ++report_.refused;
    if (rejects_.enabled()) {
      rejects_.add(row);
    } else if (report_.refused <= kMaxShownRefusals && options_.input.notes) {
      options_.input.notes(fmt::format("refused {}", row.message()));
    }
  }

  template <typename Step>
  static void on_store(const Step& step) {
    try {
      step();
    } catch (const Error& error) {
      throw StoreFailure{error};
    }
  }

  Client& client_;
  std::vector<input::InputFile> files_;
  ImportOptions options_;
  input::FieldCensus census_;
  input::Rejects rejects_;
  output::Progress progress_;
  bool row_by_row_ = false;
  UnionStream stream_;
  Window window_;

  ImportReport report_;
  std::string file_;
  uint64_t bytes_of_earlier_files_ = 0;
  uint64_t committed_rows_ = 0;
  Clock::duration held_{};
};

}  // namespace

ImportReport import_files(Client& client, std::span<const std::string> paths,
                          const ImportOptions& options) {
  return Importer(client, paths, options).run();
}

}  // namespace uf::import
