#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>
#include <thread>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/dedup/datatrove.h"
#include "tools/dedup/deduplicate.h"
#include "tools/import/store_facts.h"
#include "tools/output/progress.h"
#include "tools/output/set_writer.h"
#include "tools/ufctl/context.h"

namespace uf::ctl {
namespace {

using output::counted;
using output::with_commas;

constexpr uint64_t kMaxThreads = 256;
// One thread reads and parses, and cannot keep more than these busy.
constexpr unsigned kMaxDefaultThreads = 8;

struct DedupFlags {
  dedup::Job job;
  std::vector<std::string> text_fields;
  std::string unit = "auto";
  output::OutputOptions output;
};

void print_summary(const dedup::Summary& summary, bool as_json) {
  const uint64_t duplicates = summary.documents - summary.kept;
  if (const auto& chain = summary.review.chain) {
    output::note(fmt::format(
        "warning: a chain of matches drops {} for {}, although their similarity is only {:.2f}; a "
        "higher --threshold gives shorter chains",
        quote(chain->dropped), quote(chain->kept), chain->similarity));
  }
  if (as_json) {
    const nlohmann::ordered_json fields = {{"documents", summary.documents},
                                           {"kept", summary.kept},
                                           {"duplicates", duplicates},
                                           {"known", summary.known},
                                           {"repeats", summary.repeats},
                                           {"rejected", summary.rejected},
                                           {"without_words", summary.without_words},
                                           {"comparisons", summary.matching.comparisons},
                                           {"refused_unions", summary.matching.refused_unions},
                                           {"largest", summary.largest_size}};
    output::note(fields.dump());
    return;
  }
  output::note(fmt::format("{}: {} kept, {}{}", counted(summary.documents, "document"),
                           with_commas(summary.kept), counted(duplicates, "near-duplicate"),
                           duplicates == 0 ? ""
                                           : fmt::format("; the largest cluster is {}, of {}",
                                                         quote(summary.review.largest),
                                                         with_commas(summary.largest_size))));
  if (summary.known > 0) {
    output::note(fmt::format("{} already in the store", counted(summary.known, "document")));
  }
  if (summary.without_words > 0) {
    output::note(fmt::format("{} without a word, which can match nothing",
                             counted(summary.without_words, "document")));
  }
  if (summary.repeats > 0) {
    output::note(fmt::format("left out {} with the id and the text of an earlier one",
                             counted(summary.repeats, "record")));
  }
  if (summary.rejected > 0) {
    output::note(fmt::format("{} written to {}", counted(summary.rejected, "bad row"),
                             summary.rejects_path));
  }
  if (summary.matching.refused_unions > 0) {
    output::note(fmt::format("warning: the store refused {}, so some near-duplicates are kept: {}",
                             counted(summary.matching.refused_unions, "union"),
                             summary.matching.first_refusal));
  }
}

int run_dedup(Context& context, DedupFlags& flags) {
  dedup::Job& job = flags.job;
  if (!flags.text_fields.empty()) job.corpus.fields.text.clear();
  for (const std::string& list : flags.text_fields) {
    for (const std::string& name : split_at(list, ',')) job.corpus.fields.text.push_back(name);
  }
  if (job.corpus.fields.no_ids && job.corpus.fields.id) {
    throw UsageError("--no-ids and --id-field conflict");
  }
  job.settings.unit = dedup::parse_unit(flags.unit);
  job.corpus.input.notes = output::note;
  if (context.json && flags.output.format != "parquet") flags.output.format = "jsonl";
  dedup::CorpusReader::total_bytes(job.inputs);  // A mistyped input should not create a store.

  output::SetWriter writer(flags.output);
  Client client = context.connect(Context::Default::kTemporaryStore);
  job.store_is_temporary = context.is_temporary();
  const import::StoreFacts facts = import::read_facts(client);
  if (job.edge_label) import::check_edge_label(facts, *job.edge_label);
  if (facts.keeps_edges && !job.edge_label) job.edge_label = "dedup";
  const dedup::Summary summary = dedup::deduplicate(
      client, job, [&](std::string_view id, std::string_view set) { writer.write(id, set); });
  writer.finish();
  if (!job.store_is_temporary) client.settle();
  print_summary(summary, context.json);
  return 0;
}

void add_dedup(Flags program, Context& context) {
  const auto flags = std::make_shared<DedupFlags>();
  dedup::Job& job = flags->job;
  job.threads = std::clamp(std::thread::hardware_concurrency(), 1U, kMaxDefaultThreads);

  Flags command = program.command("dedup", "Find near-duplicate documents, and keep one of each");
  command
      .add("INPUT", job.inputs,
           "Parquet, JSON Lines, JSON arrays, CSV, or folders; - is standard input")
      .required();
  command.add("--text-field NAMES", flags->text_fields,
              "The fields with the text, by name, dotted path or number (default: text)");
  command.add("--id-field NAME", job.corpus.fields.id, "The one with the id (default: id)");
  command.toggle("--no-ids", job.corpus.fields.no_ids, "Name documents by their file and number");
  command.add("--id-prefix TEXT", job.corpus.id_prefix,
              "Put before each id, to tell batches apart");
  command.add("--threshold", job.settings.threshold, "The least Jaccard similarity of a match")
      .within(dedup::kMinThreshold, 1);
  command.add("--ngram", job.settings.ngram, "Words or characters in a shingle")
      .within(1, dedup::kMaxNgram);
  command
      .add("--shingle", flags->unit,
           "auto takes words, but characters in scripts that are written without spaces")
      .one_of({"auto", "word", "char"});
  command.toggle("--keep-symbols", job.settings.keep_symbols,
                 "Operators and punctuation count as words, as in code and mathematics");
  command.add("--output KEPT", job.kept_path, "Write the kept documents here, in the inputs' form");
  command.add("--edge-label TEXT", job.edge_label, "For a store that keeps edges (default: dedup)");
  input::add_format_flag(command, job.corpus.format, {"text"});
  command.add("--threads", job.threads, "Threads that hash and compare").within(1, kMaxThreads);
  input::add_input_flags(command, job.corpus.input);
  output::add_output_flags(command, flags->output);
  command.examples(
      "  ufctl dedup shards/ --output kept.parquet > clusters.csv\n"
      "  ufctl dedup crawl.jsonl.gz --output kept.jsonl.gz > clusters.csv\n"
      "  ufctl dedup papers.csv --text-field title,authors --shingle char --ngram 3\n"
      "  ufctl --data corpus.uf dedup tuesday/    # also matches what earlier runs stored");
  command.action([&context, flags] { return run_dedup(context, *flags); });
}

void add_datatrove(Flags program, Context& context) {
  const auto job = std::make_shared<dedup::DatatroveJob>();
  Flags command = program.command("datatrove", "Run stage 3 of datatrove's MinHash pipeline");
  command.add("DUPS_DIR", job->dups_directory, "The .dups files of stage 2").required();
  command.add("OUT_DIR", job->output_directory, "Where .remove, .clusters and .sizes files go")
      .required();
  command.toggle("--ignore-index-matches", job->ignore_index_matches,
                 "Leave out matches with datatrove's own index");
  command.add("--buckets N", job->buckets, "datatrove's num_buckets, to check that none is missing")
      .within(1, 100'000);
  command.examples("  ufctl datatrove minhash/buckets minhash/remove_ids");
  command.action([&context, job] {
    Client client = context.connect(Context::Default::kTemporaryStore);
    const auto summary = dedup::cluster_dups(client, *job);
    if (!context.is_temporary()) client.settle();
    if (context.json) {
      const nlohmann::ordered_json fields = {{"files", summary.dups_files},
                                             {"pairs", summary.matches},
                                             {"documents", summary.documents},
                                             {"clusters", summary.clusters},
                                             {"removed", summary.removed}};
      fmt::print("{}\n", fields.dump());
    } else {
      output::note(
          fmt::format("{} from {}: {} in {}, {} to remove", counted(summary.matches, "pair"),
                      counted(summary.dups_files, "file"), counted(summary.documents, "document"),
                      counted(summary.clusters, "cluster"), with_commas(summary.removed)));
    }
    return 0;
  });
}

}  // namespace

void add_dedup_commands(Flags program, Context& context) {
  add_dedup(program, context);
  add_datatrove(program, context);
}

}  // namespace uf::ctl
