#pragma once

// The exterior values of g and of a · Φ at the boundaries. The scheme takes the mean of an inner and an
// exterior value, so the exterior one is 2x* − x, where x* is the value on the boundary.

#include "kernels/terms/viscosity/viscosity.hpp"

namespace billow {

/// One boundary node of a viscous flow.
template <class Variables>
struct ViscousBoundaryNode {
  using Space = typename Variables::Space;
  using Values = Vec<double, Variables::variables>;

  const Variables& equation;
  const BoundaryNode& node;
  Metric<double, Space> metric{node.mesh.metric_at<double, Space>(node.position)};
  Normal<double, Space::components> outward{outward_normal(metric, node.face)};

  /// Returns g of the inner or the exterior state.
  [[nodiscard]] BILLOW_INLINE Values variables_in(const FaceValues& states) const {
    return equation.viscous_variables(equation.primitives(node.read<Variables::stored>(states)));
  }
  /// Returns the given values of a no-slip wall, with the velocity at which it moves along itself.
  [[nodiscard]] BILLOW_INLINE Values wall() const {
    return with_normal_component<momentum>(node.given_variables<Variables>(metric), outward, 0);
  }
  /// Returns the exterior g at such a wall.
  [[nodiscard]] BILLOW_INLINE Values beyond_wall(const Values& g, const Values& given) const {
    Values result = equation.viscous_variables_on_wall(g, given);
    for (int k = momentum; k < Variables::variables; ++k) result[k] = 2 * result[k] - g[k];
    return result;
  }
};

/// Gives g its exterior values.
template <class Variables>
struct FillViscousVariables {
  Variables equation;
  ViscosityViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    const ViscousBoundaryNode<Variables> viscous{equation, node};
    const auto inner = viscous.variables_in(views.boundary.inner);
    auto out = inner;
    if (node.is_no_slip()) {
      out = viscous.beyond_wall(inner, viscous.wall());
    } else if (node.is_mirror() || node.holds_values()) {
      out = viscous.variables_in(views.boundary.exterior);
      for (int k = momentum; node.holds_values() && k < Variables::variables; ++k)
        out[k] = 2 * out[k] - inner[k];
    }
    for (int k = momentum; k < Variables::variables; ++k)
      node.at(views.variables.halo, k - momentum) = out[k];
  }
};

/// Gives a · Φ its exterior values. What passes an open boundary is the inner a · Φ if the boundary holds the
/// values, and otherwise nothing. A slip wall bears the normal stress alone.
template <class Form, bool IsLimited>
struct FillViscousFluxes {
  using Variables = typename Form::Variables;
  static constexpr int variables = Form::variables, components = components_of<Form>, energy = Form::energy;
  using Values = Vec<double, variables>;

  Form form;
  ViscosityViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const AxisField& fluxes = views.stage.viscous_fluxes;
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    const ViscousBoundaryNode<Variables> viscous{form, node};
    Values own{};
    for (int k = momentum; k < variables; ++k) own[k] = fluxes.at(node.axis, node.position, k - momentum);
    Values passing = own;
    if (node.is_no_slip()) {
      const Values wall = viscous.wall();
      if constexpr (energy != no_energy) {  // An insulated wall passes only the work of its stress.
        if (!node.rules().conducts_heat) passing[energy] = momentum_dot<components>(wall, own);
      }
      const Values penalty = no_slip_penalty(viscous, wall);
      for (int k = momentum; k < variables; ++k) passing[k] += node.sign * penalty[k] / 2;
    } else if (!node.holds_values()) {
      passing = {};
      if (node.is_mirror())
        add_along<momentum>(passing, viscous.outward, dot<momentum>(viscous.outward, own));
    }
    for (int k = momentum; k < variables; ++k) node.at(fluxes.halo, k - momentum) = 2 * passing[k] - own[k];
  }

  /// The flow's stage takes a no-slip wall for a slip wall. This returns what its penalty c (g_out − g) then
  /// lacks, and the work that the wall does through that penalty.
  [[nodiscard]] BILLOW_INLINE Values no_slip_penalty(const ViscousBoundaryNode<Variables>& viscous,
                                                     const Values& wall) const {
    const BoundaryNode& node = viscous.node;
    const Values g = viscous.variables_in(views.boundary.inner);
    const Values mirrored = viscous.variables_in(views.boundary.exterior);
    const Values out = viscous.beyond_wall(g, wall);
    const auto dissipation = form.dissipation(node.point(form, views.boundary.inner));
    Values c = dissipation.coefficient[0];
    for (int axis = 1; axis < axes_of<Form>; ++axis)
      c = node.axis == axis ? dissipation.coefficient[axis] : c;
    double common = 0;
    for (int a = 0; a < components; ++a) common += viscous.outward[a] * viscous.outward[a] * c[momentum + a];
    for (int a = 0; a < components; ++a) c[momentum + a] = common;

    const double strength =
        IsLimited ? min(views.stage.interface_strength, dissipation_cap) : views.stage.interface_strength;
    Values lacking{};
    for (int k = momentum; k < variables; ++k) lacking[k] = strength * c[k] * (out[k] - mirrored[k]);
    if constexpr (energy != no_energy)
      lacking[energy] += strength * common * momentum_dot<components>(wall, difference(out, g));
    return lacking;
  }
};

}  // namespace billow
