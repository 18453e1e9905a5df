#pragma once

// The partial results of a reduction, and the kernel that joins them.

#include "kernels/core/array.hpp"
#include "kernels/core/atomics.hpp"
#include "kernels/core/exact_sum.hpp"

namespace billow {

/// One value for each quantity and entry. The quantities to be summed come first, and then those whose
/// maximum is wanted.
struct Partials {
  Array<double> values;
  Index entries;

  [[nodiscard]] BILLOW_INLINE double& operator()(int quantity, Index entry) const {
    return values[quantity * entries + entry];
  }
};

/// Adds a double to the words of an ExactSum that other threads add to.
BILLOW_INLINE void add_exactly(Word* words, double addend) {
  ExactSum::for_each_word(addend, [&](int word, std::int64_t part)
                                      INLINED { add_atomically(words[word], static_cast<Word>(part)); });
}

/// Reduces partial results into words that start at 0: those of an ExactSum in `totals` for each sum, and an
/// ordered word in `largest` for each maximum. Only integers meet in the atomics, so their order does not
/// matter. It is called for each worker.
struct ReducePartials {
  Partials partials;
  int sums, maxima;
  Index workers;
  Array<Word> totals, largest;
  bool clears{false};  ///< It leaves the partial results ready for more to be added.

  BILLOW_INLINE void operator()(Index worker) const {
    // A GPU's workers interleave, to coalesce their loads. A CPU's each read one stretch.
    const Index begin = BILLOW_GPU ? worker : worker * partials.entries / workers;
    const Index end = BILLOW_GPU ? partials.entries : (worker + 1) * partials.entries / workers;
    const Index step = BILLOW_GPU ? workers : 1;
    for (int quantity = 0; quantity < sums; ++quantity) {
      ExactSum sum;
      for (Index entry = begin; entry < end; entry += step) {
        double& addend = partials(quantity, entry);
        if (addend == 0) continue;
        sum.add(addend);
        if (clears) addend = 0;
      }
      sum.carry();
      for (int k = 0; k < ExactSum::words; ++k) {
        if (sum.word[k] != 0)
          add_atomically(totals[quantity * ExactSum::words + k], static_cast<Word>(sum.word[k]));
      }
    }
    for (int quantity = 0; quantity < maxima; ++quantity) {
      double own = -HUGE_VAL;
      for (Index entry = begin; entry < end; entry += step) {
        own = max(partials(sums + quantity, entry), own);
        if (clears) partials(sums + quantity, entry) = -HUGE_VAL;
      }
      raise_atomically(largest[quantity], ordered_word(own + 0.0));  // Adding 0 turns −0 into 0.
    }
  }
};

}  // namespace billow
