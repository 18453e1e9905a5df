#pragma once

// These functions read the cells of a table of text, as people and their spreadsheets write them.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace billow {

using Cells = std::vector<std::string>;

/// Returns the lines of a text. A line with a quoted cell that holds line breaks runs on to the end of its
/// row, and the lines that it takes in are left empty, so that the others keep their numbers.
std::vector<std::string_view> lines_in(std::string_view text);

/// Splits a line into cells. A space as the delimiter stands for any run of blanks. Quotes are taken off, and
/// typographic signs are made plain.
Cells split_cells(std::string_view line, char delimiter);

/// Returns the decimal mark that these cells show, '.' or ','. Returns 0 if they show both, or neither for
/// certain.
char decimal_mark(std::span<const Cells> rows);

/// Reads a number. If `decimal` is 0, the cell's last point or comma is taken for the decimal mark.
std::optional<double> number_in(std::string_view cell, char decimal = 0);

/// Reads a date as ISO 8601 writes it, with or without a time and a zone. Returns the seconds since 1970
/// began.
std::optional<double> date_in(std::string_view cell);

/// Writes the seconds since 1970 began as a date of ISO 8601, in UTC and to the microsecond.
std::string date_text(double seconds);

/// Reads hours:minutes or hours:minutes:seconds. Returns the seconds, less the offset of a zone that follows.
std::optional<double> clock_in(std::string_view cell);

}  // namespace billow
