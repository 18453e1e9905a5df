#pragma once

#include "kernels/equations/concepts.hpp"
#include "kernels/observe/transfer.hpp"

namespace billow {

/// The source that holds an equilibrium Ū still, −(∂U/∂V) L(Ū), after Berberich et al. (2021).
template <class Variables>
struct FindBalance {
  Variables equation;
  MeshViews mesh;
  Array<const double> equilibrium;
  Array<const double> change;  ///< step · L(Ū), and with a limiter Ū too.
  double step, kept;           ///< `kept` is 1 with a limiter, and else 0.
  Array<double> balance;

  BILLOW_INLINE void operator()(const Slot& slot) const {
    const auto place = [&](int plane) INLINED { return slot.offset + plane * mesh.layout.variable_stride; };
    const auto undone = [&](int plane) INLINED {
      return (kept * equilibrium(place(plane)) - change(place(plane))) / step;
    };
    Vec<double, Variables::variables> source;
    for (int k = 0; k < source.size; ++k) source[k] = undone(k);
    if constexpr (HasRoots<Variables>)
      source =
          equation.conserved_rate(mesh.load<double, Variables::variables>(equilibrium, slot.offset), source);
    mesh.store(balance, slot.offset,
               to_compass(mesh.metric<double, Variables::dimension>(slot.offset), source));
    for (int k = Variables::stored; k < mesh.layout.stored; ++k) {
      balance(place(k)) = HasRoots<Variables>
                              ? equilibrium(place(0)) * undone(k) + equilibrium(place(k)) * undone(0)
                              : undone(k);
    }
  }
};

struct AddArray {
  Array<double> sum;
  Array<const double> term;
  BILLOW_INLINE void operator()(Index index) const { sum(index) += term(index); }
};

}  // namespace billow
