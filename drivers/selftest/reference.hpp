#pragma once

// The files of tests/reference, whose figures independent solvers computed. They are compiled in.

#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/case/case.hpp"

namespace billow {

/// The name and text of each file. The build writes the definition.
std::vector<std::pair<std::string_view, std::string_view>> reference_texts();

/// The case file of that name among them, or else the built-in case.
Case load_reference_case(const std::string& name, const std::vector<std::string>& overrides);

struct ReferenceRow {
  std::map<std::string, std::string> cells;  ///< By column. Empty cells are left out.

  [[nodiscard]] double number(const std::string& column) const;
  /// The row's case, with its scheme, operator, mesh and end time.
  [[nodiscard]] Case problem() const;
};

/// The rows of "values", "curved-values" or "errors" for one case.
std::vector<ReferenceRow> reference_rows(const std::string& table, const std::string& case_name);

}  // namespace billow
