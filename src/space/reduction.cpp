#include "src/space/reduction.hpp"

#include <algorithm>
#include <utility>

#include "src/base/stopwatch.hpp"

namespace billow {

void Reduction::add(int sums, int maxima, Gather gather, Take take) {
  parts_.push_back({sums, maxima, std::move(gather), std::move(take)});
}

void Reduction::add(const Partials& partials, int sums, int maxima, Take take, const Complete& complete) {
  add(sums, maxima, gatherer(partials, sums, maxima, false, complete), std::move(take));
}

void Reduction::add(const Tally& tally, Take take) {
  add(tally.sums, tally.maxima, gatherer(tally.partials(), tally.sums, tally.maxima, true, {}),
      std::move(take));
}

Reduction::Gather Reduction::gatherer(const Partials& partials, int sums, int maxima, bool clears,
                                      const Complete& complete) const {
  return [=, this](Array<Word> totals, Array<Word> largest) {
    if (complete) complete();
    kernels_.reduce({partials, sums, maxima, totals, largest, clears});
  };
}

std::vector<Word> Reduction::gather_words(std::span<const Part> parts, int sum_words, int maxima) {
  const std::size_t count = sum_words + maxima;
  if (words_.size() < count) words_ = DeviceArray<Word>("billow::totals", count);
  fill_on_device({reinterpret_cast<double*>(words_.data()), count}, 0.0);
  Word* next_sum = words_.data();
  Word* next_maximum = words_.data() + sum_words;
  for (const Part& part : parts) {
    const Array<Word> sums(next_sum, static_cast<std::size_t>(part.sums) * ExactSum::words);
    part.gather(sums, Array<Word>(next_maximum, part.maxima));
    next_sum += sums.size();
    next_maximum += part.maxima;
  }
  return copy_to_host(words_.view().first(count));
}

double Reduction::finish(double extra) {
  const std::vector<Part> parts = std::exchange(parts_, {});
  int sum_words = 0;
  int maxima = 0;
  for (const Part& part : parts) {
    sum_words += part.sums * ExactSum::words;
    maxima += part.maxima;
  }
  const std::vector<Word> words = gather_words(parts, sum_words, maxima);
  std::vector<std::int64_t> digits(words.begin(), words.begin() + sum_words);
  std::vector<double> largest(maxima + 1, extra);
  std::transform(words.begin() + sum_words, words.end(), largest.begin(), from_ordered_word);
  {
    const Stopwatch stopwatch(expenses_.reduction_seconds);
    ranks_.reduce(digits, largest);
  }

  auto digit = digits.begin();
  auto maximum = largest.begin();
  for (const Part& part : parts) {
    std::vector<double> results;
    for (int quantity = 0; quantity < part.sums; ++quantity, digit += ExactSum::words) {
      ExactSum sum;
      std::copy_n(digit, ExactSum::words, sum.word.values);
      results.push_back(sum.value());
    }
    results.insert(results.end(), maximum, maximum + part.maxima);
    maximum += part.maxima;
    part.take(results);
  }
  return largest.back();
}

}  // namespace billow
