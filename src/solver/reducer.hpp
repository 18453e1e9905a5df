#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kernels/observe/reduction.hpp"
#include "src/base/communicator.hpp"
#include "src/base/stopwatch.hpp"
#include "src/solver/device_arrays.hpp"
#include "src/solver/launch_range.hpp"

namespace billow {

/// Reduces partial results on the device.
inline void launch_reduction(ReducePartials kernel) {
  kernel.workers =
      std::clamp<Index>(kernel.partials.chunks / 64, 1, Kokkos::DefaultExecutionSpace().concurrency());
  launch_range("billow::reduce", kernel.workers, kernel);
}

/// Partial sums and maxima that kernels add to, until a reduction takes them away.
class Tally {
 public:
  Tally(const std::string& label, Index chunks, int sum_count, int maximum_count)
      : sums(sum_count), maxima(maximum_count), values_(label, chunks * (sums + maxima)), chunks_(chunks) {
    Kokkos::deep_copy(Array<double>(values_.data() + chunks * sums, chunks * maxima), -HUGE_VAL);
  }

  const int sums, maxima;
  [[nodiscard]] Partials partials() const { return {values_, chunks_}; }
  void move_to(const Array<Word>& totals, const Array<Word>& largest) const {
    launch_reduction({partials(), sums, maxima, 0, totals, largest, true});
  }

 private:
  Kokkos::View<double*> values_;
  Index chunks_;
};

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

  /// Some sums and maxima. add(their ExactSums' words, their ordered words) raises them on the device.
  struct Part {
    int sums, maxima;
    std::function<void(const Array<Word>&, const Array<Word>&)> add;
  };
  /// What kernels have left in partials().
  [[nodiscard]] Part own(int sums, int maxima) const {
    return {sums, maxima, [=, this](const Array<Word>& totals, const Array<Word>& largest) {
              launch_reduction({partials(), sums, maxima, 0, totals, largest});
            }};
  }
  static Part part_of(const std::optional<Tally>& tally) {
    if (!tally) return {};
    return {tally->sums, tally->maxima, [&tally](const Array<Word>& totals, const Array<Word>& largest) {
              tally->move_to(totals, largest);
            }};
  }

  /// Gives each part's sums and then its maxima, with one message for all. A last list has the largest
  /// `extra` that any rank passed.
  std::vector<std::vector<double>> reduce(const std::vector<Part>& parts, double extra = 0) {
    int sum_words = 0;
    int maxima = 0;
    for (const Part& part : parts) {
      sum_words += part.sums * ExactSum::words;
      maxima += part.maxima;
    }
    std::vector<Word> words(sum_words + maxima);
    if (totals_.size() < words.size()) totals_ = Kokkos::View<Word*>("billow::totals", words.size());
    const Array<Word> all(totals_.data(), words.size());
    Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), all, Word{0});
    Word* next_sum = all.data();
    Word* next_maximum = all.data() + sum_words;
    for (const Part& part : parts) {
      const int count = part.sums * ExactSum::words;
      if (count + part.maxima > 0)
        part.add(Array<Word>(next_sum, count), Array<Word>(next_maximum, part.maxima));
      next_sum += count;
      next_maximum += part.maxima;
    }
    Kokkos::deep_copy(HostArray<Word>(words.data(), words.size()), all);

    std::vector<std::int64_t> digits(words.begin(), words.begin() + sum_words);
    std::vector<double> largest(maxima + 1, extra);
    std::transform(words.begin() + sum_words, words.end(), largest.begin(), from_ordered_word);
    {
      const Stopwatch stopwatch(seconds_);
      ranks_.reduce(digits, largest);
    }
    std::vector<std::vector<double>> results;
    auto digit = digits.begin();
    auto maximum = largest.begin();
    for (const Part& part : parts) {
      std::vector<double>& values = results.emplace_back();
      for (int quantity = 0; quantity < part.sums; ++quantity, digit += ExactSum::words) {
        ExactSum sum;
        std::copy_n(digit, ExactSum::words, sum.word.values);
        values.push_back(sum.value());
      }
      values.insert(values.end(), maximum, maximum + part.maxima);
      maximum += part.maxima;
    }
    results.push_back({largest.back()});
    return results;
  }

 private:
  Kokkos::View<double*> partials_;
  Kokkos::View<Word*> totals_;
  Index chunks_;
  const Communicator& ranks_;
  double& seconds_;
};

}  // namespace billow
