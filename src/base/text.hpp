#pragma once

#include <string>
#include <string_view>
#include <vector>

// These functions handle text as people save and type it. None of them depends on the locale.

namespace billow {

/// If `text` starts with a typographic form of a minus, a space or a quote, removes it and returns the
/// plain character. Otherwise returns 0.
char take_typographic(std::string_view& text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
constexpr bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7f; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

std::string_view trim(std::string_view text);

/// Returns the first character of UTF-8 text, with all its bytes.
std::string_view first_character(std::string_view text);

/// Returns the spelling in which choices are compared: lower case, with - for _ and for a space.
std::string choice_spelling(std::string_view name);

/// Returns the user's text, fit for a one-line message: shortened, and without control characters.
std::string excerpt(std::string_view text);

/// Returns " (did you mean NAME?)" for the name that `word` most resembles, or nothing if it resembles none.
std::string suggestion(std::string_view word, const std::vector<std::string>& names);

/// Joins the names as in "a, b or c".
std::string listing(const std::vector<std::string>& names, std::string_view conjunction = "or");

}  // namespace billow
