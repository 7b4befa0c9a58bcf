#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace uf {

// Thrown for a command line that parses but makes no sense. The exit status is 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}
  Flag& required();
  Flag& one_of(const std::vector<std::string>& choices);
  Flag& within(double least, double most);
  Flag& variable(const std::string& name);  // In place of the one that its name gives.

 private:
  CLI::Option* option_;
};

// The flags of a program or of one of its commands. CLI11 does the work; this front keeps its
// header, which takes seconds to compile, in one file. Targets must outlive the parsing.
class Flags {
 public:
  using Action = std::function<int()>;  // Returns the exit status.

  Flags(CLI::App* app, Action* chosen) : app_(app), chosen_(chosen) {}

  // A name such as "--data DIR" or "--alpha" makes an option, which can also come from UF_DATA or
  // the config file; "FILE" makes an argument. A target's first value is shown as the default.
  // T is std::string, uint64_t, double, an optional of those, or a vector of strings.
  template <typename T>
  Flag add(const std::string& name, T& target, const std::string& help);
  Flag toggle(const std::string& name, bool& target, const std::string& help);
  // Also takes --name=false, and leaves the target empty if the flag is not given.
  Flag toggle(const std::string& name, std::optional<bool>& target, const std::string& help);

  // A command also accepts the flags of those above it.
  Flags command(const std::string& name, const std::string& summary);
  void examples(const std::string& text);
  void action(Action run);

  // Where an option that was left off the command line got its value, such as "UF_DATA" or "the
  // file a.conf". Nothing if it was typed, or has none. Call it on the program, after parsing.
  std::optional<std::string> indirect_origin(const std::string& option) const;

  // For shell completion.
  std::string name() const;
  std::vector<std::string> option_names() const;
  bool is_toggle(const std::string& option) const;  // Of this command or of one above it.
  std::vector<Flags> commands() const;

 private:
  CLI::App* app_;
  Action* chosen_;
};

// Parses the command line, runs the chosen action and reports what it throws. Adds --help,
// --version and --config. Returns the exit status: 0 done, 1 failed, 2 wrong usage.
int run_program(const std::string& name, const std::string& summary, int argc, char** argv,
                const std::function<void(Flags)>& declare);

}  // namespace uf
