// Each shell's script only hands the line so far to `ufctl completion --line`, so it stays right
// as commands are added.

#include <algorithm>
#include <map>

#include "libuf/base/distinct.h"
#include "libuf/base/text.h"
#include "tools/ufctl/context.h"
#include "tools/ufctl/printing.h"

namespace uf::ctl {
namespace {

const std::map<std::string, const char*> kScripts = {
    {"bash", R"sh(_ufctl() {
  mapfile -t COMPREPLY < <("$1" completion --line "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)
}
complete -o default -F _ufctl ufctl)sh"},
    {"zsh", R"sh(#compdef ufctl
_ufctl() {
  compadd -- $(${words[1]} completion --line "${words[1,CURRENT]}" 2>/dev/null) || _files
}
if [[ ${funcstack[1]} == _ufctl ]]; then _ufctl; else compdef _ufctl ufctl; fi)sh"},
    {"fish",
     R"sh(complete -c ufctl -a '(ufctl completion --line (commandline -cp) 2>/dev/null)')sh"}};

// Prints nothing where a file name or a value is due, so that the shell offers files.
void print_candidates(Flags command, const std::string& line) {
  std::vector<std::string> words = split_at(line, ' ');
  if (words.size() < 2) return;
  const std::string typed = words.back();
  words.pop_back();
  std::vector<std::string> candidates = command.option_names();
  bool value_is_due = false;
  for (const std::string& word : words) {
    if (word.empty()) continue;
    const std::vector<Flags> inner = command.commands();
    if (const auto chosen = std::ranges::find(inner, word, &Flags::name);
        chosen != inner.end() && !value_is_due) {
      command = *chosen;
      std::ranges::copy(command.option_names(), std::back_inserter(candidates));
    }
    value_is_due =
        word.starts_with("--") && word.find('=') == std::string::npos && !command.is_toggle(word);
  }
  if (!typed.starts_with('-')) {
    candidates.clear();
    if (value_is_due) return;
    for (const Flags& inner : command.commands()) candidates.push_back(inner.name());
  }
  keep_distinct(candidates);
  for (const std::string& candidate : candidates) {
    if (candidate.starts_with(typed)) print_line(candidate);
  }
}

}  // namespace

void add_completion_command(Flags program) {
  const auto shell = std::make_shared<std::optional<std::string>>();
  const auto line = std::make_shared<std::optional<std::string>>();
  Flags command =
      program.command("completion", "Print a script that completes ufctl's commands and flags");
  command.add("SHELL", *shell, "Your shell").one_of({"bash", "zsh", "fish"});
  command.add("--line TEXT", *line, "Print the words that could end this command line");
  command.examples("  source <(ufctl completion bash)\n  ufctl completion fish | source");
  command.action([=] {
    if (*shell) {
      print_line(kScripts.at(**shell));
    } else if (*line) {
      print_candidates(program, **line);
    } else {
      throw UsageError("name a shell: bash, zsh or fish");
    }
    return 0;
  });
}

}  // namespace uf::ctl
