#include "src/data/marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"

namespace billow {
namespace {

/// Returns all common marks, in rising order.
std::vector<CommonMark> list_common_marks() {
  using enum CommonMark::Kind;
  std::vector<CommonMark> marks;
  // Adds a mark with both signs.
  const auto add = [&](double size, CommonMark::Kind if_positive, CommonMark::Kind if_negative) {
    marks.push_back({size, if_positive});
    marks.push_back({-size, if_negative});
  };
  // Marks are rows of nines with `whole` digits before the point, and large powers of ten.
  for (int whole = 1; whole <= 38; ++whole) {
    for (int nines = 1; nines <= 12; ++nines) {
      // 9000 and 990 are ordinary numbers, but 9.99e8 is a mark.
      if (nines < whole && (nines < 3 || whole < 9)) continue;
      const double size = *parse_number<double>(fmt::format("{}e{}", std::string(nines, '9'), whole - nines));
      if (whole == 1) {
        const CommonMark::Kind kind = nines < 3 ? round : everyday;
        add(size, kind, kind);
      } else {
        add(size, whole < 4 ? everyday : rare, rare);
      }
    }
    if (whole >= 6) {
      const CommonMark::Kind kind = whole < 20 ? round : rare;
      add(*parse_number<double>(fmt::format("1e{}", whole)), kind, kind);
    }
  }
  // These are the kin of 9999, the limits of integers, the blanks of NetCDF and Surfer, and the limits of
  // floating-point numbers as programs print them.
  for (const double size : {7777.0, 8888.0, 9998.0, 32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0,
                            4294967295.0, 9.96921e36, 1.70141e38, 3.4e38, 3.40282e38, 3.402823e38,
                            3.4028235e38, std::numeric_limits<double>::max()})
    add(size, rare, rare);
  add(777, round, everyday);
  add(888, round, everyday);
  std::ranges::sort(marks, {}, &CommonMark::value);
  return marks;
}

}  // namespace

bool CommonMark::is_plausible_among(Interval others) const {
  const double size = std::abs(value);
  if (others.low > others.high) return kind != Kind::rare;
  // A rare mark is plausible only within this fraction of its size from the other values.
  constexpr double rare_margin = 0.1;
  if (kind == Kind::rare)
    return others.low - value <= rare_margin * size && value - others.high <= rare_margin * size;
  const double largest = std::max(std::abs(others.low), std::abs(others.high));
  const double least = others.contains(0) ? 0 : std::min(std::abs(others.low), std::abs(others.high));
  // Zeros set no scale, and a switch may well go from 0 to 99 or to 1e6.
  if (largest == 0) return kind == Kind::round || value == 99;
  // The everyday ratio tells 999 from a direction in degrees. The round ones let a chosen value be ten times
  // its neighbours, or a hundred times if it is a power of ten.
  constexpr double everyday_ratio = 2.5;
  constexpr double round_ratio = 10;
  constexpr double power_of_ten_ratio = 100;
  double ratio = everyday_ratio;
  if (kind != Kind::everyday) ratio = size < 1000 ? round_ratio : power_of_ten_ratio;
  return size <= ratio * largest && least <= ratio * size;
}

const CommonMark* common_mark(double number) {
  static const std::vector<CommonMark> marks = list_common_marks();
  constexpr double smallest_mark = 9;
  if (!(std::abs(number) >= smallest_mark)) return nullptr;
  auto nearest = std::ranges::lower_bound(marks, number, {}, &CommonMark::value);
  if (nearest == marks.end() ||
      (nearest != marks.begin() && number - (nearest - 1)->value < nearest->value - number))
    --nearest;
  // In single precision a long row of nines rounds to a power of ten, but 100 is no mark.
  const bool is_rounded_up =
      std::abs(number) < 1e6 && number == std::round(number) && number != nearest->value;
  return matches_mark(number, nearest->value) && !is_rounded_up ? &*nearest : nullptr;
}

bool is_percentage(std::string_view text) {
  const std::string plain = choice_spelling(text);
  return std::ranges::any_of(std::array{"%", "percent", "per-cent", "pct"},
                             [&](const char* word) { return plain.find(word) != std::string::npos; });
}

std::string undeclared_mark(double mark, const std::string& place, const DataChoice& choice) {
  const bool is_supplied = choice.missing && matches_mark(*choice.missing, mark);
  return fmt::format(
      "{1} is read as {0}, which often marks a gap in the data; if it does here, give no_data = {0}{2}", mark,
      place, is_supplied ? " in place of missing, which is the value that gaps are filled with" : "");
}

}  // namespace billow
