#pragma once

#include <algorithm>

#include "src/space/reduction.hpp"
#include "src/space/setup.hpp"
#include "src/space/terms/boundary_values.hpp"

namespace billow {

/// Some values that kernels add up at each boundary node, until a reduction takes their totals.
class BoundarySums {
 public:
  /// The first `by_boundary` values have a total for each of the `counted` boundaries. Each other value has
  /// one for all of them.
  BoundarySums(const Setup& setup, const BoundaryValues& host, const std::vector<int>& counted, int values,
               int by_boundary)
      : kernels_(setup.kernels), sums_("billow::boundary_sums", host.nodes.size() * values) {
    std::vector<int> indices;
    for (std::size_t node = 0; node < host.nodes.size(); node += setup.layout.rows) {
      const auto found = std::ranges::find(counted, host.nodes[node].boundary);
      indices.push_back(found == counted.end() ? -1 : static_cast<int>(found - counted.begin()));
    }
    boundaries_ = DeviceArray<int>("billow::counted_boundaries", indices);
    kernel_ = {setup.layout.rows,  values,       by_boundary, static_cast<int>(counted.size()),
               boundaries_.view(), sums_.view(), {}};
  }

  [[nodiscard]] Array<double> at_nodes() const { return sums_.view(); }
  [[nodiscard]] int counted() const { return kernel_.counted; }

  /// The reduction first calls `complete`, if that is given.
  void add_to(Reduction& reduction, Reduction::Take take, const Reduction::Complete& complete = {}) const {
    const auto gather = [this, complete](Array<Word> totals, Array<Word> /*maxima*/) {
      if (complete) complete();
      SumBoundaries kernel = kernel_;
      kernel.totals = totals;
      kernels_.boundaries.sum(kernel, std::ssize(kernel.boundaries) * kernel.values);
    };
    reduction.add((kernel_.counted - 1) * kernel_.by_boundary + kernel_.values, 0, gather, std::move(take));
  }

 private:
  const Kernels& kernels_;
  DeviceArray<double> sums_;
  DeviceArray<int> boundaries_;
  SumBoundaries kernel_{};
};

}  // namespace billow
