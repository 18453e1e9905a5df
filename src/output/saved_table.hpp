#pragma once

#include <optional>
#include <string>
#include <vector>

namespace billow {

/// The content of diagnostics.csv or gauges.csv, as an earlier job left it, or as a spreadsheet has saved it
/// since.
struct SavedTable {
  struct Row {
    double key;        ///< The first value, which is the step or the time.
    double rounding;   ///< How far the key may be from the one that Billow wrote.
    std::string line;  ///< All values as Billow writes them, without a line end.
  };
  /// The names of the columns of numbers after the first columns, without formulas.
  std::vector<std::string> names;
  std::vector<Row> rows;   ///< The rows are sorted by rising key.
  bool is_verbatim{true};  ///< The file is spelled exactly as Billow spells it.
  bool is_rounded{false};  ///< The file's numbers have lost digits.
  bool is_whole{true};     ///< `names` and `rows` hold all that the file says.

  /// Finds a column by its name, allowing for what a spreadsheet does to a heading.
  [[nodiscard]] std::optional<std::size_t> column_of(const std::string& name) const;
};

/// Returns nothing unless a line near the top names all of `first_columns`, in any order.
std::optional<SavedTable> parse_saved_table(const std::string& bytes,
                                            const std::vector<std::string>& first_columns);

}  // namespace billow
