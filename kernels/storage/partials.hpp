#pragma once

// The partial results of a reduction.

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

}  // namespace billow
