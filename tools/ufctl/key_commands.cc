// The API, from a shell.

#include <fstream>
#include <iostream>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/output/progress.h"
#include "tools/output/set_writer.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"

namespace uf::ctl {
namespace {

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
};

class KeyCommands {
 public:
  explicit KeyCommands(Context& context) : context_(context) {}

  Arguments arguments;

  // Runs the command on the keys, and prints its reply or, for an array, each element.
  int pass_on(std::string_view name, const std::vector<std::string>& words) const {
    Batch batch;
    batch.add(name);
    for (const std::string& word : words) batch.arg(word);
    const Reply reply = context_.connect().run(batch).at(0).check();
    const bool is_array = reply.type == Reply::Type::kArray;
    int status = 0;
    for (size_t i = 0; i < (is_array ? reply.elements.size() : 1); ++i) {
      const Reply& one = is_array ? reply.elements[i] : reply;
      if (one.is_nil()) {
        output::note(
            fmt::format(fmt::runtime(name == "MGET" ? "{} has no value" : "there is no key {}"),
                        quote(words[i])));
        status = 1;
      }
      print_line(context_.json                       ? as_json(one)
                 : one.type == Reply::Type::kInteger ? std::to_string(one.number)
                                                     : shown(one.text));
    }
    return status;
  }

  int add() const {
    if (!arguments.node) return pass_on("UF.ADD", {arguments.key});
    return pass_on("UF.ADD", {arguments.key, "NODE", std::to_string(*arguments.node)});
  }

  int set() const {
    if (arguments.value.has_value() == arguments.value_file.has_value())
      throw UsageError("give a VALUE or --file");
    return pass_on("SET", {arguments.key,
                           arguments.value ? *arguments.value : read_value(*arguments.value_file)});
  }

  int members() const {
    Client client = context_.connect();
    Page<Member> page = client.members(arguments.key, 0, kPageEntries, arguments.with_values);
    if (page.entries.empty()) fail("there is no key {}", quote(arguments.key));
    while (true) {
      for (const Member& member : page.entries) print_member(member);
      if (page.cursor == 0) return 0;
      page = client.members(arguments.key, page.cursor, kPageEntries, arguments.with_values);
    }
  }

  int scan() const {
    Client client = context_.connect();
    std::string cursor = "0";
    do {
      const Reply page = client.call(
          {"SCAN", cursor, "MATCH", arguments.pattern, "COUNT", std::to_string(kPageEntries)});
      for (const Reply& key : page.as_array().at(1).elements)
        print_line(context_.json ? as_json(key) : shown(key.text));
      cursor = page.elements[0].as_string();
    } while (cursor != "0");
    return 0;
  }

  int changes() const {
    using namespace std::chrono_literals;
    Client client = context_.connect();
    uint64_t cursor = arguments.cursor;
    for (uint64_t left = arguments.count.value_or(UINT64_MAX); left > 0;) {
      const Changes page = client.changes(cursor, std::min<uint64_t>(left, kPageEntries),
                                          arguments.follow ? 10s : 0s);
      cursor = page.cursor - page.events.size();
      for (const Change& change : page.events) print_change(++cursor, change);
      std::fflush(stdout);
      left -= page.events.size();
      if (page.events.empty() && !arguments.follow) break;
    }
    output::note(fmt::format("next cursor: {}", cursor));
    return 0;
  }

 private:
  static constexpr size_t kPageEntries = 10'000;

  static std::string read_value(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::istream& in = path == "-" ? std::cin : file;
    std::string value(kMaxValueBytes + 1, '\0');
    in.read(value.data(), std::ssize(value));
    if (in.bad() || (in.fail() && !in.eof())) fail("cannot read {}", path);
    if (!in.eof()) fail(ErrorKind::kLimit, "a value has at most 16 MiB, and {} has more", path);
    value.resize(in.gcount());
    return value;
  }

  void print_member(const Member& member) const {
    if (context_.json) {
      const Reply key = Reply::string(member.key);
      const Reply value = member.value ? Reply::string(*member.value) : Reply::nil();
      return print_line(as_json(arguments.with_values ? Reply::map({Reply::string("key"), key,
                                                                    Reply::string("value"), value})
                                                      : key));
    }
    if (!arguments.with_values) return print_line(shown(member.key));
    std::string row;
    output::append_cell(row, shown(member.key));
    row += ',';
    if (member.value) output::append_cell(row, shown(*member.value));
    print_line(row);
  }

  void print_change(uint64_t next_cursor, const Change& change) const {
    const char* type =
        std::array{"merge", "split", "rename", "delete"}.at(static_cast<size_t>(change.type));
    if (context_.json) {
      Reply keys = Reply::array();
      for (const std::string& key : change.keys) keys.elements.push_back(Reply::string(key));
      return print_line(
          as_json(Reply::map({Reply::string("type"), Reply::string(type), Reply::string("set"),
                              Reply::string(change.name), Reply::string("keys"), keys,
                              Reply::string("cursor"), Reply::integer(next_cursor)})));
    }
    std::string row = fmt::format("{},", type);
    output::append_cell(row, shown(change.name));
    for (const std::string& key : change.keys) output::append_cell(row += ',', shown(key));
    print_line(row);
  }

  Context& context_;
};

}  // namespace

void add_key_commands(Flags program, Context& context) {
  const auto self = std::make_shared<KeyCommands>(context);
  Arguments& given = self->arguments;
  const auto declare = [&](const char* name, const char* summary, const char* example,
                           Flags::Action run) {
    Flags command = program.command(name, summary);
    command.examples(fmt::format("  ufctl {} {}", name, example));
    command.action(std::move(run));
    return command;
  };
  const auto on_keys = [&](const char* name, const char* summary, const char* example,
                           const char* operation) {
    declare(name, summary, example,
            [self, operation] { return self->pass_on(operation, self->arguments.keys); })
        .add("KEY", given.keys, "Put -- before keys that start with a dash")
        .required();
  };
  on_keys("union", "Join the keys' sets, and print the name", "ann@example.com user:17",
          "UF.UNION");
  on_keys("find", "Print the name of each key's set", "user:17", "UF.MFIND");
  on_keys("split", "Take keys of one set out into a set of their own", "user:17 cookie:4",
          "UF.SPLIT");
  on_keys("get", "Print each key's value", "user:17", "MGET");
  on_keys("del", "Erase keys, leaving the rest of their sets together", "user:17", "DEL");
  on_keys("exists", "Print how many of the keys exist", "user:17", "EXISTS");

  Flags same =
      declare("same", "Print 1 if two keys are in one set, else 0", "user:17 user:42", [self] {
        return self->pass_on("UF.SAME", {self->arguments.key, self->arguments.other});
      });
  same.add("KEY", given.key, "A key").required();
  same.add("OTHER", given.other, "Another key").required();

  declare("size", "Print the size of a key's set", "user:17",
          [self] { return self->pass_on("UF.SIZE", {self->arguments.key}); })
      .add("KEY", given.key, "A key")
      .required();

  Flags add = declare("add", "Create a key alone in its set; print 1, or 0 if it exists",
                      "user:17 --node 2", [self] { return self->add(); });
  add.add("KEY", given.key, "The new key").required();
  add.add("--node", given.node, "Where it is born").shown_as("ID");

  Flags set = declare("set", "Give a key a value", "user:17 '{\"plan\": \"pro\"}'",
                      [self] { return self->set(); });
  set.add("KEY", given.key, "It is created if need be").required();
  set.add("VALUE", given.value, "Any text");
  set.add("--file", given.value_file, "Take the value from a file, or - for standard input")
      .shown_as("FILE");

  Flags members = declare("members", "List a key's set, oldest member first",
                          "user:17 --with-values", [self] { return self->members(); });
  members.add("KEY", given.key, "Any member").required();
  members.toggle("--with-values", given.with_values, "Print key,value rows");

  declare("scan", "List keys", "--match 'user:*'", [self] { return self->scan(); })
      .add("--match", given.pattern, "Only keys that fit this pattern")
      .shown_as("GLOB");

  Flags changes = declare("changes", "Print merges, splits, renames and deletions in commit order",
                          "--follow --json", [self] { return self->changes(); });
  changes.add("CURSOR", given.cursor, "Where to start; 0, the default, is the oldest kept");
  changes.add("--count", given.count, "Stop after this many").shown_as("N");
  changes.toggle("--follow", given.follow, "Wait for more");
}

}  // namespace uf::ctl
