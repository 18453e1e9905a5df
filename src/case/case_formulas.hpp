#pragma once

// Compiles formulas that may use a case's definitions, its data and its equation's parameters. Each function
// throws InputError for a formula that does not compile.

#include <string>
#include <vector>

#include "src/case/case.hpp"
#include "src/formula/formulas.hpp"

namespace billow {

/// Returns formulas that have one result for each expression.
Formulas formulas_of(const Case& problem, const std::vector<std::string>& expressions);

/// These expressions apply where the condition is not 0.
struct Alternative {
  std::string where;
  std::vector<std::string> expressions;
};
/// Returns formulas that give the values of the first alternative that applies. The last one applies wherever
/// no other does.
Formulas first_that_applies(const Case& problem, const std::vector<Alternative>& alternatives);

/// Returns whether all of these expressions are 0 everywhere and always.
bool are_zero(const Case& problem, const std::vector<std::string>& expressions);

/// Returns the value of a formula that depends on neither place nor time, such as a parameter's name.
double constant_of(const Case& problem, const std::string& expression);

}  // namespace billow
