#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace billow {

struct FormulaError : std::runtime_error {
  explicit FormulaError(const std::string& message, std::string faulty_name = {})
      : std::runtime_error(message), culprit(std::move(faulty_name)) {}

  /// This names the formula that holds the fault. It is empty for the formula that was asked for.
  std::string culprit;
};

/// One item of a formula in postfix order, where an operator or a function follows its arguments.
struct Token {
  enum class Kind { number, name, symbol, function };
  Kind kind;
  std::string text;  ///< A symbol's text is as it is written, with ":" for the whole of `a ? b : c`.
  int arguments{0};
  double value{0};
};

/// Throws FormulaError for bad syntax. That includes what other languages accept with a meaning that nobody
/// intends: `x = 1`, `0,5` and `0 < x < 1`.
std::vector<Token> parse_formula(std::string_view formula);

/// Says whether a definition may have this name.
bool is_identifier(std::string_view name);

}  // namespace billow
