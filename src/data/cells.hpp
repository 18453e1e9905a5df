#pragma once

// The cells of a table of text, as people and their spreadsheets write them.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace billow {

using Cells = std::vector<std::string>;

/// The lines of a text. One with a quoted cell that holds line breaks runs on to the end of its row, and the
/// lines that it takes in are left empty, so that the others keep their numbers.
std::vector<std::string_view> lines_in(std::string_view text);

/// A space as the delimiter stands for any run of blanks. Quotes are taken off, and typographic signs made
/// plain.
Cells split_cells(std::string_view line, char delimiter);

/// The decimal mark that these cells show: '.' or ','; or 0 if they show both, or neither for certain.
char decimal_mark(std::span<const Cells> rows);

/// With the decimal mark 0, the last mark in the cell is taken for it.
std::optional<double> number_in(std::string_view cell, char decimal = 0);

/// Seconds since 1970 began, of a date as ISO 8601 writes it, with or without a time and a zone.
std::optional<double> date_in(std::string_view cell);

/// The other way, in UTC and to the microsecond.
std::string date_text(double seconds);

/// Seconds, of hours:minutes or hours:minutes:seconds, less those of a zone that follows.
std::optional<double> clock_in(std::string_view cell);

}  // namespace billow
