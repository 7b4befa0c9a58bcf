#include <fmt/core.h>

#include <cstdio>
#include <memory>
#include <nlohmann/json.hpp>

#include "libuf/base/text.h"
#include "tools/import/components.h"
#include "tools/import/exporter.h"
#include "tools/import/importer.h"
#include "tools/import/store_facts.h"
#include "tools/output/progress.h"
#include "tools/parquet/library.h"
#include "tools/ufctl/context.h"

namespace uf::ctl {
namespace {

using output::counted;
using output::with_commas;

struct Arguments {
  std::vector<std::string> files;
  import::ImportOptions reading;
  output::OutputOptions writing;
  std::string label;
};

void add_import_flags(Flags command, Arguments& arguments) {
  command
      .add("FILE", arguments.files,
           "Files or folders of pairs, as text or Parquet; - is standard input")
      .required();
  input::add_pair_flags(command, arguments.reading.pairs);
  input::add_input_flags(command, arguments.reading.input);
  command
      .add("--window KEYS", arguments.reading.window_keys,
           "How many keys to join in memory; more are joined in $TMPDIR. 0 sends row by row")
      .within(0, 1e9);
  arguments.reading.input.notes = output::note;
}

void add_export_flags(Flags command, Arguments& arguments, const std::string& format_flag) {
  command
      .add("--label", arguments.label,
           "Name each set by its oldest key, or by its smallest and sort the rows")
      .one_of({"oldest", "smallest"});
  output::add_output_flags(command, arguments.writing, format_flag);
  command.add("--output FILE", arguments.writing.path,
              "Write to this file, in the format that its name suggests");
}

// A mistyped name or a wrong guess should not even create a store.
void check_files(const Arguments& arguments) {
  if (const auto& output = arguments.writing.path; output && !output->empty() && *output != "-") {
    if (const auto input = files::input_at_risk(*output, arguments.files)) {
      throw UsageError("--output would write into the input " + printable(*input));
    }
  }
  input::check_pair_files(arguments.files, arguments.reading.input, arguments.reading.pairs);
}

using import::Label;

Label label_of(const Arguments& arguments) {
  return arguments.label == "smallest" ? Label::kSmallest : Label::kOldest;
}

void write_sets(Client& client, const Arguments& arguments, output::SetWriter& writer) {
  if (import::export_sets(client, label_of(arguments), writer)) return;
  output::note(
      "warning: sets changed during the export, so a set that merged meanwhile may appear in "
      "parts; "
      "pause the writers and export again for an exact result");
}

const char* range_name(const input::PairOptions& pairs) {
  if (!pairs.max_score) return "below --min-score";
  return pairs.min_score ? "outside the range of scores" : "above --max-score";
}

// Returns the exit status. The JSON form goes to `json_file`.
int summarize(const import::ImportReport& report, const import::SetCounts& counts,
              const input::PairOptions& pairs, bool json, std::FILE* json_file) {
  if (report.refused > 0) {
    output::note(
        fmt::format("the store refused {}, which changed nothing; the other rows were imported",
                    counted(report.refused, "row")));
  }
  if (report.left_out > 0) {
    output::note(
        fmt::format("the store left {} out of {}{}", counted(report.left_out, "key"),
                    counted(report.cut_rows, "row"),
                    report.rejects.empty() ? "; --skip-bad lists all such rows in a file" : ""));
  }
  if (!report.rejects.empty()) {
    output::note(fmt::format("wrote {} to {}",
                             counted(report.skipped + report.refused + report.cut_rows, "bad row"),
                             report.rejects));
  }
  if (json) {
    const nlohmann::ordered_json summary = {
        {"rows", report.rows},        {"below_min_score", report.out_of_range},
        {"skipped", report.skipped},  {"refused", report.refused},
        {"keys", counts.keys},        {"sets", counts.sets},
        {"largest", counts.largest},  {"spread_sets", counts.spread_sets},
        {"left_out", report.left_out}};
    fmt::print(json_file, "{}\n", summary.dump());
  } else {
    output::note(fmt::format(
        "read {}{}; {} in {}, the largest of {}{}", counted(report.rows, "row"),
        report.out_of_range == 0
            ? ""
            : fmt::format(" ({} {})", with_commas(report.out_of_range), range_name(pairs)),
        counted(counts.keys, "key"), counted(counts.sets, "set"), with_commas(counts.largest),
        counts.spread_sets == 0
            ? ""
            : fmt::format("; {} spread over several nodes", counted(counts.spread_sets, "set"))));
  }
  return report.refused == 0 ? 0 : 1;
}

void add_components(Flags program, Context& context) {
  const auto arguments = std::make_shared<Arguments>(Arguments{.label = "smallest"});
  Flags command =
      program.command("components", "Join the keys of each row, and print every key with its set");
  add_import_flags(command, *arguments);
  add_export_flags(command, *arguments, "--output-format");
  command.examples(
      "  ufctl components pairs.csv > sets.csv\n"
      "  ufctl components --columns email,device visits.csv.gz\n"
      "  ufctl components --types user,item ratings.tsv\n"
      "  ufctl components --min-score 0.95 predictions.parquet --output clusters.parquet\n"
      "  ufctl components --format adjacency graph.txt");
  command.action([arguments, &context] {
    check_files(*arguments);
    output::SetWriter writer(arguments->writing);
    if (!context.asks_for_store() && arguments->reading.window_keys > 0) {
      const auto [report, counts] = import::write_components(arguments->files, arguments->reading,
                                                             label_of(*arguments), writer);
      return summarize(report, counts, arguments->reading.pairs, context.json, stderr);
    }
    Client client = context.connect(Context::Default::kTemporaryStore);
    arguments->reading.store_is_temporary = context.is_temporary();
    const import::ImportReport report =
        import::import_files(client, arguments->files, arguments->reading);
    write_sets(client, *arguments, writer);
    return summarize(report, import::count_sets(client), arguments->reading.pairs, context.json,
                     stderr);
  });
}

void add_import(Flags program, Context& context) {
  const auto arguments = std::make_shared<Arguments>();
  Flags command =
      program.command("import", "Join the keys of each row, and wait until the store is settled");
  add_import_flags(command, *arguments);
  command.add("--edge-label TEXT", arguments->reading.edge_label,
              "Label the edges, so that they can be taken back together");
  arguments->reading.pairs.keeps_scores = true;  // Until the store says otherwise.
  command.examples(
      "  ufctl import monday.csv tuesday.csv\n"
      "  ufctl import --edge-label crm-march contacts.csv\n"
      "  ufctl --data store import --skip-bad --rejects bad.txt pairs.tsv.zst\n"
      "  psql --csv -c 'select old_id, new_id from merges' | ufctl import --header -");
  command.action([arguments, &context] {
    check_files(*arguments);
    Client client = context.connect();
    const import::ImportReport report =
        import::import_files(client, arguments->files, arguments->reading);
    return summarize(report, import::count_sets(client), arguments->reading.pairs, context.json,
                     stdout);
  });
}

void add_export(Flags program, Context& context) {
  const auto arguments = std::make_shared<Arguments>(Arguments{.label = "oldest"});
  Flags command = program.command("export", "Print every key with its set");
  add_export_flags(command, *arguments, "--format");
  parquet::add_library_flag(command);
  command.examples(
      "  ufctl export > sets.csv\n"
      "  ufctl --data store export --label smallest --format jsonl\n"
      "  ufctl export --output sets.parquet\n"
      "  ufctl export --spreadsheet > for_excel.csv");
  command.action([arguments, &context] {
    output::OutputOptions& writing = arguments->writing;
    if (context.json && writing.chosen_format() != "parquet") writing.format = "jsonl";
    output::SetWriter writer(writing);
    Client client = context.connect();
    write_sets(client, *arguments, writer);
    return 0;
  });
}

}  // namespace

void add_pair_commands(Flags program, Context& context) {
  add_components(program, context);
  add_import(program, context);
  add_export(program, context);
}

}  // namespace uf::ctl
