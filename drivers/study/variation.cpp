#include "drivers/study/variation.hpp"

#include <fmt/format.h>

#include <set>

#include "src/base/errors.hpp"
#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"

namespace billow {
namespace {

constexpr std::size_t most_combinations = 100'000;

/// Splits the text at the commas outside brackets and quotes. Returns nothing if a bracket or quote is left
/// open.
std::optional<std::vector<std::string>> split_at_outer_commas(std::string_view text) {
  std::vector<std::string> items(1);
  int depth = 0;
  char quote = 0;
  bool escaped = false;
  for (const char letter : text) {
    if (quote != 0) {
      const bool escapes_next = quote == '"' && letter == '\\' && !escaped;
      if (letter == quote && !escaped) quote = 0;
      escaped = escapes_next;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ')' || letter == ']' || letter == '}') {
      --depth;
    } else if (letter == ',' && depth == 0) {
      items.emplace_back();
      continue;
    }
    items.back() += letter;
  }
  if (depth != 0 || quote != 0) return std::nullopt;
  return items;
}

}  // namespace

Variation parse_variation(const std::string& text) {
  const auto refuse = [&](const std::string& reason) {
    return InputError(
        fmt::format("--vary '{}' {}; write KEY=A,B,C, as in mesh.blocks=8,16,32", text, reason));
  };
  const auto equals = text.find('=');
  Variation variation{std::string(trim(text.substr(0, equals))), {}};
  if (equals == std::string::npos || variation.key.empty()) throw refuse("lacks a key or its values");
  const auto items = split_at_outer_commas(std::string_view(text).substr(equals + 1));
  if (!items) throw refuse("has an unmatched bracket or quote");
  std::set<std::string> seen;
  for (const std::string& item : *items) {
    const std::string& value = variation.values.emplace_back(trim(item));
    if (value.empty()) throw refuse("has an empty value");
    if (!seen.insert(value).second) throw refuse(fmt::format("has the value {} twice", value));
  }
  return variation;
}

std::vector<std::vector<std::string>> combinations(const std::vector<Variation>& variations) {
  std::vector<std::vector<std::string>> all(1);
  std::set<std::string> keys;
  for (const Variation& variation : variations) {
    if (!keys.insert(variation.key).second) {
      throw InputError(fmt::format("{} is varied twice; give all its values in one --vary", variation.key));
    }
    if (all.size() * variation.values.size() > most_combinations) {
      throw InputError(fmt::format("--vary gives more than the limit of {} combinations", most_combinations));
    }
    std::vector<std::vector<std::string>> longer;
    for (const auto& start : all) {
      for (const std::string& value : variation.values) longer.emplace_back(start).push_back(value);
    }
    all = std::move(longer);
  }
  return all;
}

std::vector<std::string> settings_of(const std::vector<Variation>& variations,
                                     const std::vector<std::string>& values) {
  std::vector<std::string> settings;
  for (std::size_t k = 0; k < values.size(); ++k) settings.push_back(variations[k].key + "=" + values[k]);
  return settings;
}

void refuse_set_and_varied(const std::vector<Variation>& variations,
                           const std::vector<std::string>& overrides) {
  for (const Variation& variation : variations) {
    for (const std::string& setting : overrides) {
      if (setting.starts_with(variation.key + "="))
        throw InputError(variation.key + " has both --set and --vary");
    }
  }
}

Part parse_part(const std::string& text) {
  const auto slash = text.find('/');
  const auto index = parse_number<std::size_t>(text.substr(0, slash));
  const auto count = parse_number<std::size_t>(text.substr(slash + 1));
  if (slash != std::string::npos && index && count && *index >= 1 && *index <= *count)
    return {*index, *count};
  throw InputError(fmt::format("--part '{}' is not I/N with I from 1 to N, as in 3/8", text));
}

}  // namespace billow
