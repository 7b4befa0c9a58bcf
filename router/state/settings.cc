#include "router/state/settings.h"

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

uint64_t whole_number(const std::string& name, const std::string& text, uint64_t least,
                      uint64_t most) {
  const auto number = parse_unsigned(text);
  if (!number) fail("{} must be a whole number, not {}", name, quote(text));
  if (*number < least || *number > most) {
    fail(ErrorKind::kLimit, "{} must be from {} to {}, not {}", name, least, most, *number);
  }
  return *number;
}

bool choice(const std::string& name, const std::string& text, const char* off, const char* on) {
  if (text != off && text != on) fail("{} must be {} or {}, not {}", name, off, on, quote(text));
  return text == on;
}

}  // namespace

OptionTexts texts_of(const StoreOptions& options) {
  OptionTexts texts;
  const auto add = [&](const char* name, const auto& value) {
    if (value) texts[name] = {fmt::format("{}", *value)};
  };
  add("epsilon", options.epsilon);
  add("reserve", options.reserve);
  add("policy", options.policy);
  add("oversize", options.oversize);
  add("max-set-size", options.max_set_size);
  add("deny-placeholders", options.deny_placeholders);
  add("move-rate", options.move_rate);
  add("feed-mib", options.feed_mib);
  if (!options.deny_keys.empty()) texts["deny-key"] = options.deny_keys;
  return texts;
}

OptionTexts Settings::texts() const {
  OptionTexts texts = texts_of({epsilon,
                                reserve,
                                std::string(name_of(policy)),
                                refuse_oversize ? "refuse" : "spread",
                                max_set_size,
                                {},
                                deny_placeholders,
                                move_rate,
                                feed_mib});
  texts["deny-key"].assign(deny_keys.begin(), deny_keys.end());
  return texts;
}

void Settings::set(const std::string& name, const std::vector<std::string>& values) {
  if (name == "deny-key") {
    deny_keys = {values.begin(), values.end()};
    return;
  }
  if (values.size() != 1) fail("the option {} takes one value", quote(name));
  const std::string& text = values[0];
  if (name == "epsilon") {
    const auto number = parse_decimal(text);
    if (!number) fail("epsilon must be a number, not {}", quote(text));
    if (!(*number >= 1e-9 && *number < 1)) {
      fail(ErrorKind::kLimit, "epsilon must be above 0 (at least 1e-9) and below 1, not {}", text);
    }
    epsilon = *number;
  } else if (name == "reserve") {
    reserve = whole_number(name, text, 0, uint64_t{1} << 32);
  } else if (name == "policy") {
    if (parse_policy(text) == Policy::kMajority) {
      fail("the policy majority ignores capacity, so it is for ufctl simulate only");
    }
    policy = parse_policy(text);
  } else if (name == "oversize") {
    refuse_oversize = choice(name, text, "spread", "refuse");
  } else if (name == "max-set-size") {
    max_set_size = whole_number(name, text, 0, INT64_MAX);
  } else if (name == "deny-placeholders") {
    deny_placeholders = choice(name, text, "false", "true");
  } else if (name == "move-rate") {
    move_rate = whole_number(name, text, 0, UINT32_MAX);
  } else if (name == "feed-mib") {
    feed_mib = whole_number(name, text, 1, 1 << 20);
  } else {
    fail("there is no option {}; UF.CONFIG GET lists them", quote(name));
  }
}

void Settings::set_all(const OptionTexts& texts) {
  for (const auto& [name, values] : texts) set(name, values);
}

}  // namespace uf
