#include "libuf/program/flags.h"

#include <CLI/CLI.hpp>

#include "libuf/base/check.h"
#include "libuf/base/system_failure.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

std::string environment_name(const std::string& option) {
  std::string name = "UF_";
  for (const char c : option.substr(option.rfind("--") + 2)) {
    name += c == '-' ? '_' : static_cast<char>(std::toupper(c));
  }
  return name;
}

// CLI11's own conversions read 010 as 8, -1 as 2^64 - 1, and [a,b] as a list.
void convert(const std::string&, const std::string& text, std::string& target) { target = text; }

void convert(const std::string& name, const std::string& text, uint64_t& target) {
  const auto value = parse_unsigned(text);
  if (!value) throw CLI::ValidationError(name, quote(text) + " is not a whole number");
  target = *value;
}

void convert(const std::string& name, const std::string& text, double& target) {
  const auto value = parse_decimal(text);
  if (!value || !std::isfinite(*value)) {
    throw CLI::ValidationError(name, quote(text) + " is not a number");
  }
  target = *value;
}

template <typename T>
void convert(const std::string& name, const std::string& text, std::optional<T>& target) {
  convert(name, text, target.emplace());
}

void convert(const std::string&, const std::string& text, std::vector<std::string>& target) {
  target.push_back(text);
}

int report(const std::string& program, std::string_view message, int status) {
  std::string text;
  for (const std::string& line : split_at(message, '\n')) text += printable(line) + "\n";
  fmt::print(stderr, "{}: {}", program, text);
  if (status == 2) fmt::print(stderr, "Run {} --help for the usage.\n", program);
  return status;
}

}  // namespace

Flag& Flag::required() {
  option_->required();
  return *this;
}

Flag& Flag::one_of(const std::vector<std::string>& choices) {
  option_->type_name("")->check(CLI::IsMember(choices));
  return *this;
}

Flag& Flag::variable(const std::string& name) {
  option_->envname(name);
  return *this;
}

Flag& Flag::within(double least, double most) {
  option_->check([=](const std::string& text) {
    const auto value = parse_decimal(text);
    if (value && *value >= least && *value <= most) return std::string();
    return fmt::format("{} is not between {} and {}", quote(text), least, most);
  });
  return *this;
}

template <typename T>
Flag Flags::add(const std::string& name, T& target, const std::string& help) {
  const std::vector<std::string> words = split_at(name, ' ');
  const std::string& flag = words[0];
  const auto store = [flag, &target](const CLI::results_t& texts) {
    for (const std::string& text : texts) convert(flag, text, target);
    return true;
  };
  CLI::Option* option = app_->add_option(flag, CLI::callback_t(store), help);
  const bool is_option = flag.starts_with('-');
  const std::string placeholder = words.size() > 1 ? words[1] : "VALUE";
  if (is_option) option->envname(environment_name(flag))->type_name(placeholder);
  if constexpr (std::is_same_v<T, std::vector<std::string>>) {
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    // Without allow_extra_args, which splits [a,b], an argument takes only as many words as it
    // must. So it must take very many, and that demand is waived by TakeAll.
    if (!is_option)
      option->expected(CLI::detail::expected_max_vector_size / 2, -1)->allow_extra_args(false);
  } else if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
    if (is_option) option->default_str(fmt::format("{}", target));
  }
  return Flag(option);
}

template Flag Flags::add(const std::string&, std::string&, const std::string&);
template Flag Flags::add(const std::string&, uint64_t&, const std::string&);
template Flag Flags::add(const std::string&, double&, const std::string&);
template Flag Flags::add(const std::string&, std::optional<std::string>&, const std::string&);
template Flag Flags::add(const std::string&, std::optional<uint64_t>&, const std::string&);
template Flag Flags::add(const std::string&, std::optional<double>&, const std::string&);
template Flag Flags::add(const std::string&, std::vector<std::string>&, const std::string&);

Flag Flags::toggle(const std::string& name, bool& target, const std::string& help) {
  return Flag(app_->add_flag(name, target, help)->envname(environment_name(name)));
}

Flag Flags::toggle(const std::string& name, std::optional<bool>& target, const std::string& help) {
  const auto store = [&target](int64_t count) { target = count > 0; };
  return Flag(app_->add_flag_function(name, store, help)->envname(environment_name(name)));
}

Flags Flags::command(const std::string& name, const std::string& summary) {
  app_->require_subcommand(0, 1);
  return {app_->add_subcommand(name, summary)->fallthrough()->footer(""), chosen_};
}

void Flags::examples(const std::string& text) { app_->footer("Examples:\n" + text); }

void Flags::action(Action run) {
  // The innermost command's callback comes first.
  app_->final_callback([chosen = chosen_, run = std::move(run)] {
    if (!*chosen) *chosen = run;
  });
}

std::optional<std::string> Flags::indirect_origin(const std::string& option) const {
  const CLI::Option* found = app_->get_option(option);
  if (found->count() == 0 || std::ranges::count(app_->parse_order(), found) > 0) return {};
  // The file comes before the environment.
  const std::string variable = environment_name(option);
  const char* value = std::getenv(variable.c_str());
  if (value != nullptr && found->results().back() == value) return variable;
  return "the file " + app_->get_config_ptr()->as<std::string>();
}

std::string Flags::name() const { return app_->get_name(); }

std::vector<std::string> Flags::option_names() const {
  std::vector<std::string> names;
  for (const CLI::Option* option : app_->get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  return names;
}

bool Flags::is_toggle(const std::string& option) const {
  for (const CLI::App* app = app_; app != nullptr; app = app->get_parent()) {
    if (const CLI::Option* found = app->get_option_no_throw(option))
      return found->get_items_expected_max() == 0;
  }
  return false;
}

std::vector<Flags> Flags::commands() const {
  std::vector<Flags> all;
  for (CLI::App* command : app_->get_subcommands([](CLI::App*) { return true; })) {
    all.emplace_back(command, chosen_);
  }
  return all;
}

int run_program(const std::string& name, const std::string& summary, int argc, char** argv,
                const std::function<void(Flags)>& declare) {
  report_uncaught_failures(name);
  CLI::App app(summary, name);
  app.set_version_flag("--version", name + " " UF_VERSION);
  app.set_config("--config", "", "Read flags from a file of name = value lines")->type_name("FILE");
  app.allow_config_extras(CLI::config_extras_mode::error);
  Flags::Action chosen;
  try {
    declare(Flags(&app, &chosen));
    app.parse(argc, argv);
    if (!chosen) throw UsageError("a command is needed");
    const int status = chosen();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      fail("cannot write to standard output");
    return status;
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    return report(name, error.what(), 2);
  } catch (const UsageError& error) {
    return report(name, error.what(), 2);
  } catch (const Error& error) {
    return report(name, error.kind() == ErrorKind::kInvalid ? error.message() : error.what(), 1);
  } catch (const std::exception& error) {
    return report(name, as_error(error).message(), 1);
  }
}

}  // namespace uf
