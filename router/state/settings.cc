#include "router/state/settings.h"

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

using Texts = std::vector<std::string>;
using KeySet = decltype(Settings::deny_keys);

void parse(const OptionSpec& spec, const Texts& texts, uint64_t& value) {
  const auto number = parse_unsigned(texts[0]);
  if (!number) fail("{} must be a whole number, not {}", spec.name, quote(texts[0]));
  if (*number < spec.least || *number > spec.most) {
    fail(ErrorKind::kLimit, "{} must be from {} to {}, not {}", spec.name, spec.least, spec.most,
         *number);
  }
  value = *number;
}

void parse(const OptionSpec& spec, const Texts& texts, double& fraction) {
  const auto number = parse_decimal(texts[0]);
  if (!number) fail("{} must be a number, not {}", spec.name, quote(texts[0]));
  if (!(*number >= 1e-9 && *number < 1)) {
    fail(ErrorKind::kLimit, "{} must be above 0 (at least 1e-9) and below 1, not {}", spec.name,
         texts[0]);
  }
  fraction = *number;
}

void parse(const OptionSpec& spec, const Texts& texts, bool& value) {
  const Texts& words = spec.choices;
  if (texts[0] != words[0] && texts[0] != words[1]) {
    fail("{} must be {} or {}, not {}", spec.name, words[0], words[1], quote(texts[0]));
  }
  value = texts[0] == words[1];
}

void parse(const OptionSpec&, const Texts& texts, Policy& policy) {
  if (parse_policy(texts[0]) == Policy::kMajority) {
    fail("the policy majority ignores capacity, so it is for ufctl simulate only");
  }
  policy = parse_policy(texts[0]);
}

void parse(const OptionSpec&, const Texts& texts, KeySet& keys) {
  keys = {texts.begin(), texts.end()};
}

void parse(const OptionSpec& spec, const Texts& texts, std::vector<TypeLimit>& rules) {
  constexpr size_t kMaxRules = 256;
  std::map<std::string, uint64_t> limits;
  for (const std::string& text : texts) {
    const size_t sign = text.rfind('=');
    const std::string type = text.substr(0, sign);
    const auto most = parse_unsigned(sign == std::string::npos ? "" : text.substr(sign + 1));
    if (type.empty() || type.find(':') != std::string::npos || most.value_or(0) == 0) {
      fail("{} takes a type without its colon and a number from 1, as in user=1, not {}", spec.name,
           quote(text));
    }
    if (limits.emplace(type, *most).first->second != *most)
      fail("{} has two limits for the type {}", spec.name, quote(type));
  }
  if (limits.size() > kMaxRules)
    fail(ErrorKind::kLimit, "{} has at most {} rules", spec.name, kMaxRules);
  rules.clear();
  for (const auto& [type, most] : limits) rules.push_back({type, most});
}

Texts print(const OptionSpec&, const std::vector<TypeLimit>& rules) {
  Texts texts;
  for (const TypeLimit& rule : rules) texts.push_back(fmt::format("{}={}", rule.type, rule.most));
  return texts;
}

Texts print(const OptionSpec&, const auto& value) { return {fmt::format("{}", value)}; }
Texts print(const OptionSpec& spec, bool value) { return {spec.choices[value ? 1 : 0]}; }
Texts print(const OptionSpec&, Policy policy) { return {std::string(name_of(policy))}; }
Texts print(const OptionSpec&, const KeySet& keys) { return {keys.begin(), keys.end()}; }
Texts print(const OptionSpec&, const Texts& texts) { return texts; }
template <typename T>
Texts print(const OptionSpec& spec, const std::optional<T>& value) {
  return value ? print(spec, *value) : Texts();
}

}  // namespace

OptionTexts texts_of(const StoreOptions& options) {
  OptionTexts texts;
  for_each_option([&](const OptionSpec& spec, auto given, auto) {
    if (Texts values = print(spec, options.*given); !values.empty()) texts[spec.name] = values;
  });
  return texts;
}

OptionTexts Settings::texts() const {
  OptionTexts texts;
  for_each_option([&](const OptionSpec& spec, auto, auto setting) {
    texts[spec.name] = print(spec, this->*setting);
  });
  return texts;
}

void Settings::set(const std::string& name, const Texts& values) {
  if (!texts().contains(name)) fail("there is no option {}; UF.CONFIG GET lists them", quote(name));
  for_each_option([&]<typename T>(const OptionSpec& spec, T StoreOptions::*, auto setting) {
    if (spec.name != name) return;
    if (!std::is_same_v<T, Texts> && values.size() != 1)
      fail("the option {} takes one value", quote(name));
    parse(spec, values, this->*setting);
  });
}

void Settings::set_all(const OptionTexts& texts) {
  for (const auto& [name, values] : texts) set(name, values);
}

}  // namespace uf
