#pragma once

#include <optional>
#include <string>
#include <vector>

namespace billow {

/// diagnostics.csv or gauges.csv as an earlier job left it, or as a spreadsheet has saved it since.
struct SavedTable {
  struct Row {
    double key;        ///< The first value, which is the step or the time.
    double rounding;   ///< How far the key may be from the one that Billow wrote.
    std::string line;  ///< All values as Billow writes them, without a line end.
  };
  std::vector<std::string> names;  ///< Of the columns of numbers after the first columns, without formulas.
  std::vector<Row> rows;           ///< By rising key.
  bool is_verbatim{true};          ///< The file is spelled exactly as Billow spells it.
  bool is_rounded{false};          ///< Its numbers have lost digits.
  bool is_whole{true};             ///< `names` and `rows` hold all that it says.

  /// Allows for what a spreadsheet does to a heading.
  [[nodiscard]] std::optional<std::size_t> column_of(const std::string& name) const;
};

/// Gives nothing unless a line near the top names all of `first_columns`, in any order.
std::optional<SavedTable> parse_saved_table(const std::string& bytes,
                                            const std::vector<std::string>& first_columns);

}  // namespace billow
