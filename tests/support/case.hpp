#pragma once

#include <gtest/gtest.h>

#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"

namespace billow::case_tests {

using Strings = std::vector<std::string>;

/// The least that a case needs. Tests count on its line numbers.
inline const std::string tube = R"([equation]
name = "euler"
[mesh]
x = [-1, 1]
blocks = 16
[initial]
density = "2 - x^2"
pressure = 1
[time]
end = 1
)";

inline std::string source_path(const std::string& relative) { return BILLOW_SOURCE_DIR "/" + relative; }

inline std::string contents(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  EXPECT_TRUE(file.is_open()) << path;
  return {std::istreambuf_iterator<char>(file), {}};
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string repeated(const std::string& piece, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += piece;
  return text;
}

inline Case parse(const std::string& text, const Strings& overrides = {}) {
  return parse_case(text, "tube.toml", overrides);
}

/// The message with which a case is refused.
inline std::string refusal(const std::string& text, const Strings& overrides = {}) {
  try {
    parse(text, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline ::testing::AssertionResult mentions(const std::string& message, const Strings& pieces) {
  for (const std::string& piece : pieces) {
    if (message.find(piece) == std::string::npos) {
      return ::testing::AssertionFailure() << "no \"" << piece << "\" in: " << message;
    }
  }
  return ::testing::AssertionSuccess();
}

inline std::vector<double> values_at(const Case& context, const Strings& formulas, double x, double y = 0,
                                     double t = 0) {
  std::vector<double> values(formulas.size());
  formulas_of(context, formulas).evaluate(x, y, t, values);
  return values;
}

}  // namespace billow::case_tests
