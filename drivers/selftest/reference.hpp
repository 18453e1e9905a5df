#pragma once

// The files of tests/reference are compiled into the program. Independent solvers computed their figures.

#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/case/case.hpp"

namespace billow {

/// Returns the name and text of each file. The build writes the definition.
std::vector<std::pair<std::string_view, std::string_view>> reference_texts();

/// Loads the reference file of that name, or else the built-in case.
Case load_reference_case(const std::string& name, const std::vector<std::string>& overrides);

struct ReferenceRow {
  std::map<std::string, std::string> cells;  ///< The cells by their column's name, without the empty ones.

  [[nodiscard]] double number(const std::string& column) const;
  /// Returns the row's case, with its scheme, operator, mesh and end time.
  [[nodiscard]] Case problem() const;
};

/// Returns the rows of the table "values", "curved-values" or "errors" for one case.
std::vector<ReferenceRow> reference_rows(const std::string& table, const std::string& case_name);

}  // namespace billow
