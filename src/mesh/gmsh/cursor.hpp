#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "src/base/errors.hpp"

namespace billow {

/// Reads the words and numbers of a Gmsh file in turn. Its errors say where it stands.
class GmshCursor {
 public:
  explicit GmshCursor(std::string_view bytes) : all_(bytes), rest_(bytes) {}

  std::string section;
  bool is_binary{false};         ///< The numbers that come next are binary.
  bool is_swapped{false};        ///< Binary numbers have their bytes in the opposite order to this machine's.
  bool has_binary_parts{false};  ///< Parts of the file are binary, so its lines cannot be counted.

  /// Returns the fault, preceded by where the cursor stands.
  [[nodiscard]] std::string located(const std::string& fault) const {
    const std::string_view read = all_.substr(0, all_.size() - rest_.size());
    return fmt::format("{}{}: {}",
                       has_binary_parts ? fmt::format("at byte {}", read.size())
                                        : fmt::format("in line {}", 1 + std::ranges::count(read, '\n')),
                       section.empty() ? "" : ", in $" + section, fault);
  }
  [[noreturn]] void fail(const std::string& fault) const { throw InputError(located(fault)); }
  [[noreturn]] void fail_as_damaged(const std::string& fault) const {
    fail(fault + "; the file is damaged, so save it again from Gmsh");
  }
  [[noreturn]] void fail_as_cut_off() const { fail("the file is cut off; save it again from Gmsh"); }

  [[nodiscard]] bool at_end() const { return rest_.find_first_not_of(blanks) == std::string_view::npos; }

  std::string_view word() {
    if (at_end()) fail_as_cut_off();
    rest_.remove_prefix(rest_.find_first_not_of(blanks));
    return take(std::min(rest_.find_first_of(blanks), rest_.size()));
  }
  /// Returns what is left of this line, with its end.
  std::string_view line() {
    const std::size_t end = rest_.find('\n');
    if (end == std::string_view::npos) fail_as_cut_off();
    return take(end + 1);
  }
  [[nodiscard]] bool comes_next(std::string_view text) const {
    return !at_end() && rest_.substr(rest_.find_first_not_of(blanks)).starts_with(text);
  }
  /// Takes this word if it comes next.
  bool accept(std::string_view expected) {
    if (!comes_next(expected)) return false;
    word();
    return true;
  }
  void skip_to(std::string_view text) { take(rest_.find(text)); }

  template <class Number>
  Number number() {
    Number value{};
    if (is_binary) {
      std::string bytes(take(sizeof value));
      if (is_swapped) std::ranges::reverse(bytes);
      std::memcpy(&value, bytes.data(), sizeof value);
      return value;
    }
    std::string_view text = word();
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (rest_.empty()) fail_as_cut_off();
    if (error != std::errc() || end != text.data() + text.size()) fail_as_damaged("a number is missing");
    return value;
  }
  /// Reads a count of things that each take at least a byte of what is left of the file.
  template <class Number>
  std::int64_t count() {
    const auto value = static_cast<std::int64_t>(number<Number>());
    if (value < 0) fail_as_damaged("a count is negative");
    if (value > std::ssize(rest_)) fail_as_cut_off();
    return value;
  }
  double coordinate() {
    constexpr double largest_coordinate = 1e100;  // Anything larger is taken for damage.
    const auto value = number<double>();
    if (!(std::abs(value) < largest_coordinate)) fail_as_damaged("a coordinate is not finite");
    return value;
  }

 private:
  static constexpr std::string_view blanks = " \t\r\n";

  std::string_view take(std::size_t size) {
    if (size > rest_.size()) fail_as_cut_off();
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view all_, rest_;
};

}  // namespace billow
