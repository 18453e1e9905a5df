#pragma once

// Reduces partial results into words that start at 0: those of an ExactSum for each sum, and an ordered word
// for each maximum. Only integers meet in the atomics, so their order does not matter.

#include "kernels/storage/partials.hpp"

namespace billow {

struct ReduceViews {
  Partials partials;
  int sums, maxima;
  Array<Word> totals, largest;
  bool clears;  ///< The partial results are left ready for more to be added.

  /// Adds a digit that has not been carried to one of the totals.
  BILLOW_INLINE void add_to_total(int quantity, int word, std::int64_t digit) const {
    Word* words = &totals[quantity * ExactSum::words + word];
    if (const std::int64_t own = digit & 0xFFFFFFFF; own != 0)
      add_atomically(words[0], static_cast<Word>(own));
    if (const std::int64_t carry = digit >> 32; carry != 0)
      add_atomically(words[1], static_cast<Word>(carry));
  }
  BILLOW_INLINE void raise_maximum(int quantity, double value) const {
    raise_atomically(largest[quantity - sums], ordered_word(value + 0.0));  // Adding 0 turns −0 into 0.
  }
  /// Returns the value that changes no result of a quantity.
  [[nodiscard]] BILLOW_INLINE double neutral(int quantity) const { return quantity < sums ? 0 : -HUGE_VAL; }
  [[nodiscard]] BILLOW_INLINE double take(int quantity, Index entry) const {
    const double value = partials(quantity, entry);
    if (clears) partials(quantity, entry) = neutral(quantity);
    return value;
  }
};

/// A CPU thread reduces one stretch of the entries.
struct CpuReduce {
  ReduceViews views;

  BILLOW_INLINE void operator()(Index first, Index end, double* /*scratch*/) const {
    for (int quantity = 0; quantity < views.sums; ++quantity) {
      ExactSum sum;
      for (Index entry = first; entry < end; ++entry) {
        if (const double addend = views.take(quantity, entry); addend != 0) sum.add(addend);
      }
      for (int word = 0; word < ExactSum::words; ++word) views.add_to_total(quantity, word, sum.word[word]);
    }
    for (int quantity = views.sums; quantity < views.sums + views.maxima; ++quantity) {
      double own = -HUGE_VAL;
      for (Index entry = first; entry < end; ++entry) own = max(views.take(quantity, entry), own);
      views.raise_maximum(quantity, own);
    }
  }
};

/// A GPU's team reduces some entries of one quantity. Each of its threads has an ExactSum in a column of the
/// scratch memory, since registers cannot be indexed by a number's exponent.
struct GpuReduce {
  static constexpr int columns = 64, row_stride = columns + 1, scratch_size = ExactSum::words * row_stride;
  static constexpr int loads_at_once = 8;

  ReduceViews views;
  Index teams;  ///< So many share each quantity.

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const auto quantity = static_cast<int>(task / teams);
    const Index first = task % teams * columns;
    if (quantity >= views.sums) {
      double own = -HUGE_VAL;
      team.for_each(columns, 1, [&](int column, int /*unused*/) INLINED {
        for_each_entry(quantity, first + column, [&](double value) INLINED { own = max(value, own); });
      });
      const double largest = team.largest(own);
      return team.for_each(1, 1,
                           [&](int /*i*/, int /*j*/) INLINED { views.raise_maximum(quantity, largest); });
    }

    auto* words = reinterpret_cast<std::int64_t*>(memory);
    team.for_each(columns, 1, [&](int column, int /*unused*/) INLINED {
      for (int word = 0; word < ExactSum::words; ++word) words[word * row_stride + column] = 0;
      for_each_entry(quantity, first + column, [&](double addend) INLINED {
        if (addend == 0) return;
        ExactSum::for_each_word(
            addend, [&](int word, std::int64_t part) INLINED { words[word * row_stride + column] += part; });
      });
    });
    team.barrier();
    team.for_each(ExactSum::words, 1, [&](int word, int /*unused*/) INLINED {
      std::int64_t digit = 0;
      for (int column = 0; column < columns; ++column) digit += words[word * row_stride + column];
      views.add_to_total(quantity, word, digit);
    });
  }

  /// Calls visit(value) for the entries of one column, which begin at `first`.
  template <class Visit>
  BILLOW_INLINE void for_each_entry(int quantity, Index first, const Visit& visit) const {
    const Index step = teams * columns;
    for (Index next = first; next < views.partials.entries; next += loads_at_once * step) {
      Vec<double, loads_at_once> values;
      unrolled<loads_at_once>([&](int k) INLINED {
        const Index entry = next + k * step;
        values[k] = entry < views.partials.entries ? views.take(quantity, entry) : views.neutral(quantity);
      });
      unrolled<loads_at_once>([&](int k) INLINED { visit(values[k]); });
    }
  }
};

}  // namespace billow
