#pragma once

#include "kernels/method/stage.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

struct FrictionViews {
  enum class Rule {
    plain,     ///< The friction is taken like any other part of L.
    damped,    ///< It is too, until it is stiff. From there on the stage only moves to its balance.
    implicit,  ///< It acts at the end of a limited forward-Euler step, after Xia and Liang (2018).
  };

  Stage stage;
  Rule rule;
};

/// Adds the equation's friction, −k times the momentum, to the output of a stage. The implicit rule is exact
/// if k is in proportion to the momentum's size.
template <class Variables, class Real>
struct AddFriction {
  static constexpr int components = components_of<Variables>, variables = Variables::variables;
  /// From this value of step · k on, the damped rule holds the stage back.
  static constexpr double stiff_loss = 0.5;
  using State = Vec<Real, variables>;
  using Rule = FrictionViews::Rule;

  Variables equation;
  FrictionViews views;

  [[nodiscard]] BILLOW_INLINE bool skips(Index bundle) const { return views.stage.is_dry(bundle); }

  BILLOW_INLINE void operator()(const Site<axes_of<Variables>, Real>& site) const {
    const Stage& stage = views.stage;
    const auto forces = stage.mesh.forces.at<Real, Variables::forces>(site.position);
    State output = stage.output.load<Real, variables>(site.position);
    if (views.rule == Rule::implicit) {
      State forward_step = output;
      stage.add_bases(site.position, output, forward_step, stage.base_count, -1 / stage.input_weight);
      const Real kept = 2 / (1 + sqrt(1 + 4 * equation.friction(forward_step, forces, stage.step)));
      for (int k = momentum; k < momentum + components; ++k)
        output[k] = stage.base_count == 0 ? kept * forward_step[k]
                                          : output[k] + stage.input_weight * (kept - 1) * forward_step[k];
    } else {
      const State input = stage.input.own.load<Real, variables>(site.position);
      const Real loss = equation.friction(input, forces, stage.step);
      for (int k = momentum; k < momentum + components; ++k) {
        output[k] -= loss * input[k];
        if (views.rule == Rule::damped)
          output[k] = loss > stiff_loss ? input[k] + (output[k] - input[k]) / (loss / stiff_loss) : output[k];
      }
    }
    stage.output.store(site.position, output);
  }
};

}  // namespace billow
