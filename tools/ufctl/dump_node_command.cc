#include "libuf/disk/rocks_disk.h"
#include "libuf/wire/effects.h"
#include "storenode/store/page_scan.h"
#include "tools/output/set_writer.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"

namespace uf::ctl {
namespace {

void print_item(const ItemRecord& item, std::string_view value, bool as_json_line) {
  if (as_json_line) {
    const Reply stored = item.size_class != 0 ? Reply::string(value) : Reply::nil();
    return print_line(
        as_json(named({"key", "value", "tag", "birth", "origin"},
                      {Reply::string(item.key), stored, Reply::integer(item.tag),
                       Reply::integer(item.birth), Reply::integer(index(item.origin))})));
  }
  std::string row;
  output::append_cell(row, shown(item.key));
  row += ',';
  if (item.size_class != 0) output::append_cell(row, shown(value));
  print_line(fmt::format("{},{},{},{}", row, item.tag, item.birth, index(item.origin)));
}

int dump_node(const std::string& directory, bool as_json_lines) {
  constexpr size_t kPageBytes = 1 << 20;
  const auto disk = open_rocks_disk({.directory = directory, .kind = "node", .read_only = true});
  if (!as_json_lines) print_line("key,value,tag,birth,origin");
  std::string cursor;
  do {
    std::string effects;
    cursor = scan_page(*disk, kScanItems | kScanWithValues, cursor, kPageBytes, effects);
    Effect effect;
    for (EffectReader reader(effects); reader.next(effect);)
      print_item(effect.item, effect.value, as_json_lines);
  } while (!cursor.empty());
  return 0;
}

}  // namespace

void add_dump_node_command(Flags program, Context& context) {
  const auto directory = std::make_shared<std::string>();
  Flags command = program.command(
      "dump-node", "Print a stopped node's items; once settled, a set's items share a tag");
  command.add("DIR", *directory, "The node's directory").required();
  command.examples("  ufctl dump-node store/node-0");
  command.action([directory, &context] { return dump_node(*directory, context.json); });
}

}  // namespace uf::ctl
