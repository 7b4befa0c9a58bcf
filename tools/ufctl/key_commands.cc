// The API, from a shell.

#include <fstream>
#include <iostream>
#include <set>
#include <span>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/wire/change_names.h"
#include "tools/output/progress.h"
#include "tools/output/set_writer.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"

namespace uf::ctl {
namespace {

constexpr size_t kPageEntries = 10'000;

struct Arguments {
  std::vector<std::string> keys;
  std::string key;
  std::string other;
  std::optional<std::string> value;
  std::optional<std::string> value_file;
  std::optional<uint64_t> node;
  std::string pattern = "*";
  uint64_t cursor = 0;
  std::optional<uint64_t> count;
  bool with_values = false;
  bool follow = false;
  bool whole_sets = false;
  bool is_dry_run = false;
};

std::string read_value(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::istream& in = path == "-" ? std::cin : file;
  std::string value(kMaxValueBytes + 1, '\0');
  in.read(value.data(), std::ssize(value));
  if (in.bad() || (in.fail() && !in.eof())) fail("cannot read {}", path);
  if (!in.eof()) fail(ErrorKind::kLimit, "a value has at most 16 MiB, and {} has more", path);
  value.resize(in.gcount());
  return value;
}

void print_member(const Member& member, bool with_values, bool json) {
  if (json) {
    const Reply key = Reply::string(member.key);
    const Reply value = member.value ? Reply::string(*member.value) : Reply::nil();
    return print_line(as_json(with_values ? named({"key", "value"}, {key, value}) : key));
  }
  if (!with_values) return print_line(shown(member.key));
  std::string row;
  output::append_cell(row, shown(member.key));
  row += ',';
  if (member.value) output::append_cell(row, shown(*member.value));
  print_line(row);
}

void print_change(uint64_t next_cursor, const Change& change, bool json) {
  const char* type = kChangeNames.at(static_cast<size_t>(change.type));
  if (json) {
    return print_line(as_json(named({"type", "set", "keys", "cursor"},
                                    {Reply::string(type), Reply::string(change.name),
                                     strings(change.keys), Reply::integer(next_cursor)})));
  }
  std::string row = fmt::format("{},", type);
  output::append_cell(row, shown(change.name));
  for (const std::string& key : change.keys) output::append_cell(row += ',', shown(key));
  print_line(row);
}

// Runs the command on the keys, and prints its reply or, for an array, each element.
int pass_on(Context& context, std::string_view name, const std::vector<std::string>& words) {
  Batch batch;
  batch.add(name);
  for (const std::string& word : words) batch.arg(word);
  const Reply reply = context.connect().run(batch).at(0).check();
  const auto answers =
      reply.type == Reply::Type::kArray ? std::span(reply.elements) : std::span(&reply, 1);
  int status = 0;
  for (size_t i = 0; i < answers.size(); ++i) {
    const Reply& one = answers[i];
    if (one.is_nil()) {
      const std::string key = quote(words[i]);
      output::note(name == "MGET" ? key + " has no value" : "there is no key " + key);
      status = 1;
    }
    // An integer's JSON is its plain text.
    print_line(context.json || one.type == Reply::Type::kInteger ? as_json(one) : shown(one.text));
  }
  return status;
}

int add(Context& context, const Arguments& given) {
  if (!given.node) return pass_on(context, "UF.ADD", {given.key});
  return pass_on(context, "UF.ADD", {given.key, "NODE", std::to_string(*given.node)});
}

int set(Context& context, const Arguments& given) {
  if (given.value.has_value() == given.value_file.has_value())
    throw UsageError("give a VALUE or --file");
  return pass_on(context, "SET",
                 {given.key, given.value ? *given.value : read_value(*given.value_file)});
}

int erase(Context& context, const Arguments& given) {
  if (given.is_dry_run) output::note("nothing was erased");
  if (!given.whole_sets && !given.is_dry_run) return pass_on(context, "DEL", given.keys);
  Client client = context.connect();
  const std::vector<std::optional<std::string>> names = client.find_many(given.keys);
  std::set<std::string> seen;
  uint64_t count = 0;
  for (size_t i = 0; i < names.size(); ++i) {
    if (!names[i] || !seen.insert(given.whole_sets ? *names[i] : given.keys[i]).second) continue;
    count += given.whole_sets
                 ? client.erase_set(given.keys[i], static_cast<DryRun>(given.is_dry_run))
                 : 1;
  }
  print_line(std::to_string(count));
  return 0;
}

int members(Context& context, const Arguments& given) {
  Client client = context.connect();
  Page<Member> page = client.members(given.key, 0, kPageEntries, given.with_values);
  if (page.entries.empty()) fail("there is no key {}", quote(given.key));
  while (true) {
    for (const Member& member : page.entries) print_member(member, given.with_values, context.json);
    if (page.cursor == 0) return 0;
    page = client.members(given.key, page.cursor, kPageEntries, given.with_values);
  }
}

int scan(Context& context, const Arguments& given) {
  Client client = context.connect();
  std::string cursor = "0";
  do {
    const Reply page = client.call(
        {"SCAN", cursor, "MATCH", given.pattern, "COUNT", std::to_string(kPageEntries)});
    for (const Reply& key : page.as_array().at(1).elements)
      print_line(context.json ? as_json(key) : shown(key.text));
    cursor = page.elements[0].as_string();
  } while (cursor != "0");
  return 0;
}

int changes(Context& context, const Arguments& given) {
  using namespace std::chrono_literals;
  Client client = context.connect();
  uint64_t cursor = given.cursor;
  for (uint64_t left = given.count.value_or(UINT64_MAX); left > 0;) {
    const Changes page =
        client.changes(cursor, std::min<uint64_t>(left, kPageEntries), given.follow ? 10s : 0s);
    cursor = page.cursor - page.events.size();
    for (const Change& change : page.events) print_change(++cursor, change, context.json);
    std::fflush(stdout);
    left -= page.events.size();
    if (page.events.empty() && !given.follow) break;
  }
  output::note(fmt::format("next cursor: {}", cursor));
  return 0;
}

int same(Context& context, const Arguments& given) {
  return pass_on(context, "UF.SAME", {given.key, given.other});
}

int size(Context& context, const Arguments& given) {
  return pass_on(context, "UF.SIZE", {given.key});
}

}  // namespace

void add_key_commands(Flags program, Context& context) {
  const auto given = std::make_shared<Arguments>();
  const auto declare = [&](const char* name, const char* summary, const char* example, auto run) {
    return declare_command(program, context, given, name, summary, example, run);
  };
  const auto on_keys = [&](const char* name, const char* summary, const char* example,
                           const char* operation) {
    const auto run = [operation](Context& context, const Arguments& given) {
      return pass_on(context, operation, given.keys);
    };
    declare(name, summary, example, run)
        .add("KEY", given->keys, "Put -- before keys that start with a dash")
        .required();
  };
  on_keys("union", "Join the keys' sets, and print the name", "ann@example.com user:17",
          "UF.UNION");
  on_keys("find", "Print the name of each key's set", "user:17", "UF.MFIND");
  on_keys("split", "Take keys of one set out into a set of their own", "user:17 cookie:4",
          "UF.SPLIT");
  on_keys("get", "Print each key's value", "user:17", "MGET");
  on_keys("exists", "Print how many of the keys exist", "user:17", "EXISTS");

  Flags command =
      declare("same", "Print 1 if two keys are in one set, else 0", "user:17 user:42", same);
  command.add("KEY", given->key, "A key").required();
  command.add("OTHER", given->other, "Another key").required();

  command =
      declare("del", "Erase keys, leaving the rest of their sets together, and print how many",
              "user:17\n  ufctl del --set user:17 --dry-run", erase);
  command.add("KEY", given->keys, "Put -- before keys that start with a dash").required();
  command.toggle("--set", given->whole_sets, "Erase the keys' whole sets");
  command.toggle("--dry-run", given->is_dry_run, "Only count the keys");

  declare("size", "Print the size of a key's set", "user:17", size)
      .add("KEY", given->key, "A key")
      .required();

  command = declare("add", "Create a key alone in its set; print 1, or 0 if it exists",
                    "user:17 --node 2", add);
  command.add("KEY", given->key, "The new key").required();
  command.add("--node ID", given->node, "Where it is born");

  command = declare("set", "Give a key a value", "user:17 '{\"plan\": \"pro\"}'", set);
  command.add("KEY", given->key, "It is created if need be").required();
  command.add("VALUE", given->value, "Any text");
  command.add("--file FILE", given->value_file,
              "Take the value from a file, or - for standard input");

  command =
      declare("members", "List a key's set, oldest member first", "user:17 --with-values", members);
  command.add("KEY", given->key, "Any member").required();
  command.toggle("--with-values", given->with_values, "Print key,value rows");

  declare("scan", "List keys", "--match 'user:*'", scan)
      .add("--match GLOB", given->pattern, "Only keys that fit this pattern");

  command = declare("changes", "Print merges, splits, renames and deletions in commit order",
                    "--follow --json", changes);
  command.add("CURSOR", given->cursor, "Where to start; 0, the default, is the oldest kept");
  command.add("--count N", given->count, "Stop after this many");
  command.toggle("--follow", given->follow, "Wait for more");
}

}  // namespace uf::ctl
