#pragma once

#include <algorithm>
#include <functional>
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
  /// `seconds` gets the time spent waiting for ranks.
  Reducer(Index chunks, int most_quantities, const Communicator& ranks, double& seconds)
      : partials_("billow::partials", chunks * most_quantities),
        chunks_(chunks),
        ranks_(ranks),
        seconds_(seconds) {}

  [[nodiscard]] Partials partials() const { return {partials_, chunks_}; }

  /// Further sums and maxima, which add(their ExactSums' words, their ordered words) raises on the device.
  struct More {
    int sums, maxima;
    std::function<void(const Array<Word>&, const Array<Word>&)> add;
  };
  struct Totals {
    std::vector<double> own, more_sums,
        more_maxima;  ///< `own` has the partials' sums, and then their maxima.
    double extra;     ///< The largest that any rank passed.
  };

  Totals reduce(int sums, int maxima, const More& more = {}, double extra = 0) {
    const int own_words = sums * ExactSum::words;
    const int sum_words = own_words + more.sums * ExactSum::words;
    std::vector<Word> words(sum_words + maxima + more.maxima);
    if (totals_.size() < words.size()) totals_ = Kokkos::View<Word*>("billow::totals", words.size());
    const auto part = [&](int first, int count) { return Array<Word>(totals_.data() + first, count); };
    const Array<Word> all(totals_.data(), words.size());
    const Index workers = std::clamp<Index>(chunks_ / 64, 1, Kokkos::DefaultExecutionSpace().concurrency());
    Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), all, Word{0});
    launch_range(
        "billow::reduce", workers,
        ReducePartials{partials(), sums, maxima, workers, part(0, own_words), part(sum_words, maxima)});
    if (more.add) more.add(part(own_words, sum_words - own_words), part(sum_words + maxima, more.maxima));
    Kokkos::deep_copy(HostArray<Word>(words.data(), words.size()), all);

    std::vector<std::int64_t> digits(words.begin(), words.begin() + sum_words);
    std::vector<double> largest(maxima + more.maxima + 1, extra);
    std::transform(words.begin() + sum_words, words.end(), largest.begin(), from_ordered_word);
    {
      const Stopwatch stopwatch(seconds_);
      ranks_.reduce(digits, largest);
    }
    Totals totals{{}, {}, {largest.begin() + maxima, largest.end() - 1}, largest.back()};
    for (int quantity = 0; quantity < sums + more.sums; ++quantity) {
      ExactSum sum;
      std::copy_n(&digits[static_cast<std::size_t>(quantity) * ExactSum::words], ExactSum::words,
                  sum.word.values);
      (quantity < sums ? totals.own : totals.more_sums).push_back(sum.value());
    }
    totals.own.insert(totals.own.end(), largest.begin(), largest.begin() + maxima);
    return totals;
  }

 private:
  Kokkos::View<double*> partials_;
  Kokkos::View<Word*> totals_;
  Index chunks_;
  const Communicator& ranks_;
  double& seconds_;
};

}  // namespace billow
