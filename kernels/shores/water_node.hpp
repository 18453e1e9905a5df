#pragma once

#include "kernels/geometry/metric.hpp"
#include "kernels/physics/flow.hpp"

namespace billow {

/// On a curved block a node keeps its normal a along the line.
template <class Form, class Real, bool = IsCurved<Form>>
struct NodeNormal {
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE AxisNormal<Axis> normal() const {
    return {};
  }
};
template <class Form, class Real>
struct NodeNormal<Form, Real, true> {
  Normal<Real, components_of<Form>> kept_normal;

  template <int Axis>
  [[nodiscard]] BILLOW_INLINE const Normal<Real, components_of<Form>>& normal() const {
    return kept_normal;
  }
};

/// The water at a node, as a line sees it. Where it is dry, all but the bed and the level are 0.
template <class Form, class Real>
struct WaterNode : NodeNormal<Form, Real> {
  static constexpr int components = components_of<Form>;

  Real depth, bed, level;
  Vec<Real, components> velocity;
  Real slowness;  ///< This is 1/√(Gh).
  Real flow;      ///< This is h a · u.

  /// Sets all members from a form's inputs.
  template <int Axis>
  BILLOW_INLINE void evaluate(const Form& form, const Vec<Real, inputs_of<Form>>& inputs) {
    constexpr double dry_depth = Form::dry_depth;
    depth = zero_below(inputs[mass], dry_depth, inputs[mass]);
    bed = inputs[Form::bed];
    level = depth + bed;
    slowness = zero_below(depth, dry_depth, inverse_root(form.gravity * max(depth, splat<Real>(dry_depth))));
    const Real inverse_depth = form.gravity * slowness * slowness;
    for (int k = 0; k < components; ++k) velocity[k] = inputs[momentum + k] * inverse_depth;
    if constexpr (IsCurved<Form>) {
      const auto metric = Metric<Real, typename Form::Space>::from_end_of(inputs);
      assign(this->kept_normal.vector, metric.normal[Axis].vector);
      this->kept_normal.length = metric.normal[Axis].length;
    }
    flow = zero_below(depth, dry_depth, dot<momentum>(this->template normal<Axis>(), inputs));
  }
};

/// What the squares need of a node besides.
template <class Real>
struct NodeDamping {
  Real head;   ///< This is the entropy variable of the mass, G η − |u|²/2,
  Real speed;  ///< and this is λ.

  template <int Axis, class Form>
  BILLOW_INLINE void evaluate(const Form& form, const WaterNode<Form, Real>& node) {
    Real square = node.velocity[0] * node.velocity[0];
    for (int k = 1; k < node.components; ++k) square += node.velocity[k] * node.velocity[k];
    const Real celerity_squared = form.gravity * node.depth;
    const auto& normal = node.template normal<Axis>();
    head = form.gravity * node.level - 0.5 * square;
    speed = abs(dot(normal, node.velocity)) + normal.length * (celerity_squared * node.slowness);
  }
};

}  // namespace billow
