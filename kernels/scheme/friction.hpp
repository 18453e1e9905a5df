#pragma once

#include "kernels/scheme/limited_interface.hpp"
#include "kernels/simd/cube_root.hpp"

namespace billow {

/// Adds Manning's friction, −k hu with k = G n² |hu|/h^(7/3), to the output of a stage.
template <class Water, class Real>
struct AddFriction {
  static constexpr int dimension = Water::dimension, variables = Water::variables;
  using State = Vec<Real, variables>;
  enum class Rule {
    plain,     ///< As any other part of L.
    damped,    ///< The same, until it is stiff. From there on the stage only moves to the balance.
    implicit,  ///< At the end of a limited forward-Euler step, after Xia and Liang (2018).
  };

  Water water;
  Stage stage;
  Limiting limiting;
  Rule rule;

  /// step · k
  [[nodiscard]] BILLOW_INLINE Real loss(const State& state, Real roughness) const {
    const Real root = inverse_cube_root(max(state[0], splat<Real>(Water::dry_depth)));
    const Real thinness = (root * root * root) * ((root * root) * (root * root));
    return stage.step * water.gravity * roughness * roughness * sqrt(vector_dot<dimension>(state, state)) *
           thinness;
  }

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    if (limiting.is_idle(site.pack)) return;
    const MeshViews& mesh = site.mesh;
    const Real roughness = mesh.forces<Real>(site.offset)[Water::manning];
    State output = mesh.load<Real, variables>(stage.output, site.offset);
    if (rule == Rule::implicit) {
      State euler = output;
      stage.add_bases(site.offset, output, euler, stage.base_count, -1 / stage.input_weight);
      const Real kept = 2 / (1 + sqrt(1 + 4 * loss(euler, roughness)));
      for (int k = 1; k <= dimension; ++k)
        output[k] =
            stage.base_count == 0 ? kept * euler[k] : output[k] + stage.input_weight * (kept - 1) * euler[k];
    } else {
      const State input = mesh.load<Real, variables>(stage.input.values, site.offset);
      const Real lost = loss(input, roughness);
      for (int k = 1; k <= dimension; ++k) {
        output[k] -= lost * input[k];
        if (rule == Rule::damped)
          output[k] = lost > 0.5 ? input[k] + (output[k] - input[k]) / (2 * lost) : output[k];
      }
    }
    mesh.store(stage.output, site.offset, output);
  }
};

}  // namespace billow
