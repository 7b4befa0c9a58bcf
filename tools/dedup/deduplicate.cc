#include "tools/dedup/deduplicate.h"

#include <cstring>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/dedup/kept_writer.h"
#include "tools/dedup/survey.h"
#include "tools/output/progress.h"

namespace uf::dedup {
namespace {

// What one commit takes, unless a single document is larger.
constexpr size_t kStepDocuments = 2048;
constexpr size_t kStepTextBytes = size_t{4} << 20;

// Three passes: read the inputs into the spool, match them in the store, and report. The last must
// wait for the second, since a late document may join two clusters that each had kept one.
class Run {
 public:
  Run(Client& client, const Job& job)
      : client_(client),
        job_(job),
        rejects_(job.corpus.input, job.inputs),
        survey_(spool_, job.settings, job.threads, job.store_is_temporary) {
    if (job.kept_path) kept_.emplace(*job.kept_path, job.inputs, job.corpus.input.notes);
  }

  Summary execute(const RowSink& rows) {
    check_settings(client_, job_.settings);
    try {
      read();
      if (kept_) kept_->start();
      if (spooled_ > 0) match();
    } catch (const input::BadRow& row) {
      fail("{}\n{} committed. Fix it, or pass --skip-bad, and repeat the run", row.message(),
           committed_ == 0 || job_.store_is_temporary
               ? "Nothing was"
               : output::counted(committed_, "document") + " had been");
    }
    report(rows);
    review();
    summary_.rejected = rejects_.count();
    summary_.rejects_path = rejects_.path();
    return summary_;
  }

 private:
  void read() {
    output::Progress progress("Reading", CorpusReader::total_bytes(job_.inputs), "document");
    const auto take = [&](Document&& document, uint64_t bytes_read) {
      if (!kept_ && !rejects_.enabled()) std::string().swap(document.record);
      if (kept_) kept_->prepare(document);
      survey_.add(std::move(document));
      progress.update(bytes_read, ++spooled_);
    };
    const auto end_file = [&](const input::TextSource& source, const input::Form& form) {
      if (kept_) kept_->add_input(source, form);
    };
    CorpusOptions options = job_.corpus;
    options.input.keep_original = kept_.has_value();
    CorpusReader(options, rejects_, {take, end_file}).read(job_.inputs);
    survey_.finish();
    summary_.without_words = spooled_ - survey_.documents_with_words();
  }

  template <typename Visit>
  void for_each_block(const std::string& label, const Visit& visit) {
    output::Progress progress(label, spooled_, "document");
    uint64_t done = 0;
    for (Spool::Ticket ticket = 0; done < spooled_; progress.update(done, done)) {
      std::vector<Spool::Entry> entries = spool_.next_entries(ticket);
      done += entries.size();
      visit(entries);
    }
  }

  // A temporary store holds only where in the spool a text lies.
  std::string value_of(const Spool::Entry& entry) const {
    if (!job_.store_is_temporary) return spool_.read(entry.text);
    return {reinterpret_cast<const char*>(&entry.text), sizeof entry.text};
  }

  std::string text_of(const std::string& value) const {
    if (!job_.store_is_temporary) return value;
    Spool::Extent extent;
    UF_CHECK(value.size() == sizeof extent);
    std::memcpy(&extent, value.data(), sizeof extent);
    return spool_.read(extent);
  }

  void match() {
    Matcher matcher(
        client_, job_.settings, job_.threads,
        [this](const std::string& value) { return text_of(value); }, job_.edge_label);
    matcher.expect_band_keys(survey_.band_keys_to_take());
    for_each_block("Matching", [&](const std::vector<Spool::Entry>& entries) {
      for (const Spool::Entry& entry : entries) {
        std::vector<uint64_t> band_keys = survey_.take_band_keys(entry.ticket);
        if (const auto original = survey_.take_original(entry.ticket)) {
          drop_repeat(entry, spool_.entry(*original));
        } else if (!band_keys.empty() || !job_.store_is_temporary) {
          step_.push_back({entry.id, value_of(entry), std::move(band_keys)});
          step_tickets_.push_back(entry.ticket);
          step_bytes_ += entry.text.size;
          if (step_.size() == kStepDocuments || step_bytes_ >= kStepTextBytes) commit(matcher);
        }
      }
    });
    commit(matcher);
    summary_.matching = matcher.counts();
  }

  void commit(Matcher& matcher) {
    matcher.add(step_, !rejects_.enabled());
    for (size_t i = 0; i < step_.size(); ++i) {
      if (step_[i].fate == Arrival::Fate::kAdded) ++committed_;
      if (step_[i].fate == Arrival::Fate::kKnown) ++summary_.known;
      if (step_[i].fate == Arrival::Fate::kConflict) {
        reject(spool_.entry(step_tickets_[i]),
               "in the store; if this batch numbers its documents anew, pass --id-prefix");
      }
    }
    step_.clear();
    step_tickets_.clear();
    step_bytes_ = 0;
  }

  void drop_repeat(const Spool::Entry& entry, const Spool::Entry& original) {
    if (spool_.read(entry.text) != spool_.read(original.text)) {
      return reject(entry,
                    fmt::format("at {}:{}; if the files number their documents anew, pass --no-ids",
                                spool_.read(original.file), original.line));
    }
    dropped_.add({entry.ticket});
    ++summary_.repeats;
  }

  void reject(const Spool::Entry& entry, std::string_view where) {
    dropped_.add({entry.ticket});
    rejects_.add(input::BadRow(
        spool_.read(entry.file), entry.line,
        fmt::format("the id {} is repeated, and has a different text {}", quote(entry.id), where),
        spool_.read(entry.record)));
  }

  void report(const RowSink& rows) {
    dropped_.sort();
    for_each_block("Writing", [&](const std::vector<Spool::Entry>& entries) {
      Client::Keys ids;
      for (const Spool::Entry& entry : entries) ids.push_back(entry.id);
      const auto names = client_.find_many(ids);
      for (size_t i = 0; i < entries.size(); ++i) {
        if (dropped_.pop_if(entries[i].ticket)) continue;
        const std::string cluster = names[i].value_or(ids[i]);
        rows(ids[i], cluster);
        ++summary_.documents;
        if (cluster != ids[i]) {
          review_.add_dropped(entries[i].ticket, cluster);
          continue;
        }
        ++summary_.kept;
        if (kept_) {
          kept_->write(ids[i], spool_.read(entries[i].record), spool_.read(entries[i].original));
        }
      }
    });
    if (kept_) kept_->finish();
  }

  void review() {
    summary_.review = review_.finish(spool_, job_.settings, [&](const std::string& id) {
      const std::string kept = client_.find(id).value_or(id);
      const std::string value = client_.get(kept).value_or("");
      return ClusterReview::Kept{kept, value.empty() ? "" : text_of(value)};
    });
    const std::string& largest = summary_.review.largest;
    summary_.largest_size =
        largest.empty() ? std::min<uint64_t>(summary_.documents, 1) : client_.size(largest);
  }

  Client& client_;
  const Job& job_;
  input::Rejects rejects_;
  std::optional<KeptWriter> kept_;
  Spool spool_;
  Survey survey_;
  ClusterReview review_;
  PairSorter dropped_;  // Keyed by the tickets that get no row.

  std::vector<Arrival> step_;
  std::vector<Spool::Ticket> step_tickets_;
  size_t step_bytes_ = 0;

  uint64_t spooled_ = 0;
  uint64_t committed_ = 0;
  Summary summary_;
};

}  // namespace

Summary deduplicate(Client& client, const Job& job, const RowSink& rows) {
  return Run(client, job).execute(rows);
}

}  // namespace uf::dedup
