#pragma once

// ∂ of DG along a whole line, for a lone thread. It takes one quantity at a time, so that the line stays in
// registers. It knows no equation, so each degree can have unrolled code at little cost.

#include "kernels/choices.hpp"
#include "kernels/simd/real.hpp"

namespace billow {

/// Some quantities along a line of a block. Distances count Reals.
template <class Real>
struct LineQuantities {
  const Real* first;          ///< The Point at its start.
  Vec<const Real*, 2> twins;  ///< The Points beyond its ends.
  int stride;
  const int* members;  ///< Where the quantities lie in a Point.
  int count;
};

/// Writes [node][quantity]. Mirrored, D changes only its sign, so it acts apart on the sums and on the
/// differences of mirrored nodes, with half as many products. `halves` has those two matrices, entry by
/// entry, and then 1/2w of an end. D's diagonal is left out: it cancels against the −fᵢ of the σ terms.
template <int Nodes, class Real>
void differentiate_line(const double* __restrict halves, const LineQuantities<Real>& line,
                        Real* __restrict out) {
  constexpr int pairs = Nodes / 2;
  constexpr int half = Nodes - pairs;
  const double lift = halves[2 * half * half];
  for (int quantity = 0; quantity < line.count; ++quantity, ++out) {
    const int member = line.members[quantity];
    Vec<Real, half> sums;
    Vec<Real, half> differences;
    unrolled<half>([&](int j) INLINED {
      const Real near = line.first[member + j * line.stride];
      const Real far = line.first[member + (Nodes - 1 - j) * line.stride];
      sums[j] = j < pairs ? near + far : near;
      differences[j] = near - far;
    });
    unrolled<half>([&](int i) INLINED {
      Real of_sums = -Real{};
      Real of_differences = -Real{};
      unrolled<half>([&](int j) INLINED {
        if (i < pairs) of_sums += halves[2 * (i * half + j)] * sums[j];
        if (j < pairs) of_differences += halves[2 * (i * half + j) + 1] * differences[j];
      });
      const Real near = of_differences + of_sums;
      const Real far = of_differences - of_sums;
      out[i * line.count] = i == 0 ? near - lift * line.twins[0][member] : near;
      if (i < pairs) out[(Nodes - 1 - i) * line.count] = i == 0 ? far + lift * line.twins[1][member] : far;
    });
  }
}

template <class Real, int... More>
auto line_derivative_for(int nodes, std::integer_sequence<int, More...> /*all*/) {
  static constexpr Vec<decltype(&differentiate_line<2, Real>), sizeof...(More)> by_size{
      differentiate_line<2 + More, Real>...};
  return by_size[nodes - 2];
}
template <class Real>
auto line_derivative_for(int nodes) {
  return line_derivative_for<Real>(nodes, std::make_integer_sequence<int, highest_dg_degree>{});
}

}  // namespace billow
