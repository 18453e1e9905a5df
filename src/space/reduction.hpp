#pragma once

#include <functional>
#include <span>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/space/fields.hpp"
#include "src/space/kernels/kernels.hpp"
#include "src/space/resources.hpp"

namespace billow {

/// Turns the partial results of all chunks of all ranks into totals whose bits depend on the mesh alone.
/// Anyone may add a part, and all parts travel in one message.
class Reduction {
 public:
  Reduction(const Kernels& kernels, const Communicator& ranks, Expenses& expenses)
      : kernels_(kernels), ranks_(ranks), expenses_(expenses) {}

  /// Such a function is given a part's sums, followed by its maxima.
  using Take = std::function<void(std::span<const double> results)>;
  /// Such a function launches the kernels that add to the words of a part's ExactSums, and raise its maxima.
  using Gather = std::function<void(Array<Word> sums, Array<Word> maxima)>;

  /// Such a function launches the kernel that writes a part's partial results. It is called when the
  /// reduction comes to that part, so that several parts can use one array in turn.
  using Complete = std::function<void()>;

  void add(int sums, int maxima, Gather gather, Take take);
  void add(const Partials& partials, int sums, int maxima, Take take, const Complete& complete = {});
  /// The tally is left ready for more.
  void add(const Tally& tally, Take take);

  /// Reduces the parts that have been added, hands out their results in that order, and forgets them. It
  /// returns the largest `extra` that any rank passed. It is collective.
  double finish(double extra = 0);

 private:
  struct Part {
    int sums, maxima;
    Gather gather;
    Take take;
  };
  [[nodiscard]] Gather gatherer(const Partials& partials, int sums, int maxima, bool clears,
                                const Complete& complete) const;
  /// Returns this rank's words: those of all sums, and then those of all maxima.
  std::vector<Word> gather_words(std::span<const Part> parts, int sum_words, int maxima);

  const Kernels& kernels_;
  const Communicator& ranks_;
  Expenses& expenses_;
  std::vector<Part> parts_;
  DeviceArray<Word> words_;
};

}  // namespace billow
