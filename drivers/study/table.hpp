#pragma once

#include <string>
#include <vector>

namespace billow {

/// Rows of text with equally many cells, the first row being the heading.
using Table = std::vector<std::vector<std::string>>;

/// Returns the table as CSV, quoted as RFC 4180 says, and with no cell that a spreadsheet would take for a
/// formula.
std::string to_csv(const Table& table);

/// Returns the table in aligned columns, for people to read.
std::string to_columns(const Table& table);

}  // namespace billow
