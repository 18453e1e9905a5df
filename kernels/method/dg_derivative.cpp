#include "kernels/method/dg_derivative.hpp"

#include "kernels/physics/choices.hpp"

namespace billow {
namespace {

/// When its nodes are mirrored, D changes only its sign. So it acts apart on the sums and on the differences
/// of mirrored nodes, with half as many products. `halves` has those two matrices, entry by entry, and then
/// 1/2w of an end. D's diagonal is left out, since it cancels against the −fᵢ of the interfaces.
template <int Nodes>
void differentiate_line(const double* __restrict halves, const LineQuantities& line,
                        NativeReal* __restrict out) {
  using Real = NativeReal;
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
      out[i * line.count] = i == 0 ? near - lift * line.beyond[0][member] : near;
      if (i < pairs) out[(Nodes - 1 - i) * line.count] = i == 0 ? far + lift * line.beyond[1][member] : far;
    });
  }
}

template <int... More>
constexpr Vec<LineDerivative, sizeof...(More)> for_each_size(std::integer_sequence<int, More...> /*all*/) {
  return {differentiate_line<2 + More>...};
}
constexpr auto derivatives_by_size = for_each_size(std::make_integer_sequence<int, highest_dg_degree>{});

}  // namespace

const LineDerivative* const line_derivatives = derivatives_by_size.values;

}  // namespace billow
