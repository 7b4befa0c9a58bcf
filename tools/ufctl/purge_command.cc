#include <fmt/core.h>

#include "tools/dedup/band_index.h"
#include "tools/output/progress.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"

namespace uf::ctl {
namespace {

using output::counted;

// The index comes first, so that the records which it replaces are purged too.
int purge(Context& context, const bool& is_dry_run) {
  Client client = context.connect();
  const auto dry_run = static_cast<DryRun>(is_dry_run);
  const uint64_t buckets = dedup::forget_erased_documents(client, dry_run);
  const Purged purged = client.purge(dry_run);
  if (context.json) {
    print_line(as_json(named({"events_dropped", "feed_oldest", "refusals_dropped",
                              "index_records_rewritten", "out_of_reach"},
                             {count_reply(purged.events_dropped), count_reply(purged.feed_oldest),
                              count_reply(purged.refusals_dropped), count_reply(buckets),
                              strings(purged.out_of_reach)})));
    return 0;
  }
  print_line(fmt::format("{} {} of the change feed and {}, and {} {} of the dedup index",
                         is_dry_run ? "would drop" : "dropped",
                         counted(purged.events_dropped, "event"),
                         counted(purged.refusals_dropped, "refusal"),
                         is_dry_run ? "rewrite" : "rewrote", counted(buckets, "record")));
  if (purged.events_dropped > 0)
    print_line(
        fmt::format("a consumer of the feed whose cursor is below {} has to export the sets anew",
                    purged.feed_oldest));
  print_line(is_dry_run
                 ? "a purge cannot reach:"
                 : "no erased key or value is left in the store's files; a purge cannot reach:");
  for (const std::string& place : purged.out_of_reach) print_line("  " + place);
  return 0;
}

}  // namespace

void add_purge_command(Flags program, Context& context) {
  const auto is_dry_run = std::make_shared<bool>();
  declare_command(program, context, is_dry_run, "purge",
                  "Rid the store's files of every erased key and value",
                  "--dry-run\n  ufctl del --set user:17 && ufctl purge", purge)
      .toggle("--dry-run", *is_dry_run, "Say what would be dropped, and change nothing");
}

}  // namespace uf::ctl
