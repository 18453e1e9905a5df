#pragma once

#include <string>
#include <vector>

namespace billow {

/// The values that one key of a case takes in turn.
struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// Parses KEY=A,B,C, where commas inside brackets or quotes belong to a value. Throws InputError.
Variation parse_variation(const std::string& text);

/// Returns each choice of one value per variation, with the last changing fastest. Throws InputError for a
/// key that is varied twice, or for more combinations than any study could run.
std::vector<std::vector<std::string>> combinations(const std::vector<Variation>& variations);

/// Returns one combination as a list of KEY=VALUE.
std::vector<std::string> settings_of(const std::vector<Variation>& variations,
                                     const std::vector<std::string>& values);

/// Throws InputError if one of the KEY=VALUE overrides has a key that is varied.
void refuse_set_and_varied(const std::vector<Variation>& variations,
                           const std::vector<std::string>& overrides);

/// One of `count` equal parts of a study, numbered from 1.
struct Part {
  std::size_t index{1}, count{1};

  [[nodiscard]] bool has(std::size_t run) const { return run % count == index - 1; }
};

/// Parses I/N. Throws InputError.
Part parse_part(const std::string& text);

}  // namespace billow
