#pragma once

#include <algorithm>
#include <vector>

#include "kernels/observe/reduction.hpp"
#include "src/parallel/communicator.hpp"
#include "src/solver/device_arrays.hpp"
#include "src/solver/launch_range.hpp"
#include "src/support/stopwatch.hpp"

namespace billow {

/// Turns the partial results of all chunks of all ranks into totals whose bits depend on the mesh alone.
class Reducer {
 public:
  Reducer(Index chunks, int most_quantities)
      : partials_("billow::partials", chunks * most_quantities),
        totals_("billow::totals", most_quantities * ExactSum::words),
        chunks_(chunks) {}

  [[nodiscard]] Partials partials() const { return {partials_, chunks_}; }

  /// The sums, the maxima, and last the largest `extra` of any rank. Adds the wait for ranks to `seconds`.
  std::vector<double> reduce(int sums, int maxima, double extra, const Communicator& ranks,
                             double& seconds) const {
    const int sum_words = sums * ExactSum::words;
    std::vector<Word> words(sum_words + maxima);
    const Array<Word> totals(totals_.data(), words.size());
    const Index workers = std::clamp<Index>(chunks_ / 64, 1, Kokkos::DefaultExecutionSpace().concurrency());
    Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), totals, Word{0});
    launch_range("billow::reduce", workers, ReducePartials{partials(), sums, maxima, workers, totals});
    Kokkos::deep_copy(HostArray<Word>(words.data(), words.size()), totals);

    std::vector<std::int64_t> digits(words.begin(), words.begin() + sum_words);
    std::vector<double> result(sums + maxima + 1, extra);
    std::transform(words.begin() + sum_words, words.end(), result.begin() + sums, from_ordered_word);
    {
      const Stopwatch stopwatch(seconds);
      ranks.reduce(digits, std::span(result).subspan(sums));
    }
    for (int quantity = 0; quantity < sums; ++quantity) {
      ExactSum sum;
      std::copy_n(&digits[static_cast<std::size_t>(quantity) * ExactSum::words], ExactSum::words,
                  sum.word.values);
      result[quantity] = sum.value();
    }
    return result;
  }

 private:
  Kokkos::View<double*> partials_;
  Kokkos::View<Word*> totals_;
  Index chunks_;
};

}  // namespace billow
