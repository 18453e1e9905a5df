#pragma once

#include "kernels/method/stage.hpp"
#include "kernels/traversal/nodes.hpp"

namespace billow {

struct EquilibriumViews {
  /// This stage has been taken from an equilibrium Ū. Its output is step · L(Ū) + input_weight · Ū.
  Stage stage;
  FieldView source;
};

/// Finds the source that holds the equilibrium still, −(∂U/∂V) L(Ū), after Berberich et al. (2021).
template <class Variables>
struct FindEquilibriumSource {
  Variables equation;
  EquilibriumViews views;

  BILLOW_INLINE void operator()(const FieldSlot& slot) const {
    const Stage& stage = views.stage;
    const Index position = slot.node.position;
    const FieldView& equilibrium = stage.input.own;
    const auto undone = [&](int plane) INLINED {
      return (stage.input_weight * equilibrium.at(position, plane) - stage.output.at(position, plane)) /
             stage.step;
    };
    Vec<double, Variables::variables> source;
    for (int k = 0; k < source.size; ++k) source[k] = undone(k);
    if constexpr (stores_roots<Variables>)
      source = equation.conserved_rate(equilibrium.load<double, Variables::variables>(position), source);
    const auto metric = stage.mesh.metric_at<double, typename Variables::Space>(position);
    views.source.store(position, to_compass<typename Variables::Vectors>(metric, source));
    for (int k = Variables::stored; k < equilibrium.planes; ++k) {
      views.source.at(position, k) = stores_roots<Variables> ? equilibrium.at(position, mass) * undone(k) +
                                                                   equilibrium.at(position, k) * undone(mass)
                                                             : undone(k);
    }
  }
};

/// Adds one array to another. It is called for each index.
struct AddArray {
  Array<double> sum;
  Array<const double> addend;
  BILLOW_INLINE void operator()(Index index) const { sum[index] += addend[index]; }
};

}  // namespace billow
