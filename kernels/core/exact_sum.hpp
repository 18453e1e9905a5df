#pragma once

#include "kernels/core/vec.hpp"

namespace billow {

/// A sum of doubles without rounding, so that the order of its addends cannot matter: a fixed-point number
/// that spans every exponent, in digits of 32 bits. Sums are joined by adding their words.
struct ExactSum {
  static constexpr int digits = 67, words = digits + 1;
  /// The digits come lowest first, with room for 2³¹ addends between carries. The last word counts the
  /// addends that were not finite.
  Vec<std::int64_t, words> word{};

  /// Calls visit(word, part) for the words that an addend adds to.
  template <class Visit>
  BILLOW_INLINE static void for_each_word(double addend, const Visit& visit) {
    const auto bits = bits_as<std::uint64_t>(addend);
    const auto exponent = static_cast<int>(bits >> 52 & 0x7FF);
    if (exponent == 0x7FF) return visit(digits, 1);
    const std::uint64_t mantissa = (bits & 0xFFFFFFFFFFFFF) | (exponent > 0 ? 0x10000000000000 : 0);
    const int position = exponent > 0 ? exponent - 1 : 0;
    const int digit = position / 32;
    const int shift = position % 32;
    const std::int64_t sign = addend < 0 ? -1 : 1;
    const std::uint64_t upper = mantissa >> (32 - shift);
    visit(digit, sign * static_cast<std::int64_t>(mantissa << shift & 0xFFFFFFFF));
    visit(digit + 1, sign * static_cast<std::int64_t>(upper & 0xFFFFFFFF));
    visit(digit + 2, sign * static_cast<std::int64_t>(upper >> 32));
  }
  BILLOW_INLINE void add(double addend) {
    for_each_word(addend, [&](int place, std::int64_t part) INLINED { word[place] += part; });
  }

  BILLOW_INLINE void carry() {
    for (int digit = 0; digit + 1 < digits; ++digit) {
      word[digit + 1] += word[digit] >> 32;
      word[digit] &= 0xFFFFFFFF;
    }
  }

  /// Returns the sum to within one rounding. It is not a number if an addend was not finite.
  [[nodiscard]] double value() const {
    if (word[digits] > 0) return NAN;
    ExactSum magnitude = *this;
    magnitude.carry();
    const bool is_negative = magnitude.word[digits - 1] < 0;
    for (int digit = 0; is_negative && digit < digits; ++digit) magnitude.word[digit] *= -1;
    magnitude.carry();
    int top = digits - 1;
    while (top > 2 && magnitude.word[top] == 0) --top;
    double sum = 0;
    for (int digit = top - 2; digit <= top; ++digit)
      sum = sum * 0x1p-32 + static_cast<double>(magnitude.word[digit]);
    return std::ldexp(is_negative ? -sum : sum, 32 * top - 1074);
  }
};

}  // namespace billow
