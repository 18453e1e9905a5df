#pragma once

#include <string>

namespace billow {

/// Puts an apostrophe before any = + - or @ with which a spreadsheet would begin a formula: at the start of
/// the text, and after a semicolon or a tab, at which some spreadsheets cut a line. A number stays as it is.
std::string without_formulas(const std::string& text);

/// Returns the text as one cell of a CSV file: without formulas, and quoted as RFC 4180 says.
std::string csv_cell(const std::string& text);

}  // namespace billow
