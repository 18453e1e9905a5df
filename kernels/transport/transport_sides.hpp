#pragma once

// The out values of g, of the carrier and of a · Φ on the sides of the mesh.

#include "kernels/transport/transport.hpp"

namespace billow {

template <class Form>
struct TransportSides {
  using Variables = typename Form::Variables;
  static constexpr int dimension = Variables::dimension, variables = Form::variables, stored = Form::stored;
  using Values = Vec<double, variables>;
  using Node = SideNode<dimension>;

  Form form;
  TransportViews views;
  BoundaryViews boundary;

  template <class States>
  [[nodiscard]] BILLOW_INLINE Values diffusing(const Node& node, const States& states) const {
    return form.diffusing(form.Variables::primitives(node.template read<stored>(states)));
  }
  template <class States>
  [[nodiscard]] BILLOW_INLINE static double tracer(const Node& node, const States& states, int plane) {
    return concentration(states(node.slot(plane)), states(node.slot(0)));
  }
  /// Its temperature, or 0 if it is insulated, and the velocity with which it moves along itself.
  [[nodiscard]] BILLOW_INLINE static Values wall_of(const Node& node) {
    return with_flow(node.template given_state<variables>(), node.outward, 0);
  }
  /// 2g* − g, where g* is what the fluid has on a no-slip wall.
  [[nodiscard]] BILLOW_INLINE Values mirrored(const Values& g, const Values& wall) const {
    Values on_wall = wall;
    if constexpr (Variables::has_temperature) {
      const double beta = wall[0] > 0 ? form.gamma_less_one / wall[0] : -g[variables - 1];
      for (int k = 1; k <= dimension; ++k) on_wall[k] *= beta;
      on_wall[variables - 1] = -beta;
    }
    for (int k = 1; k < variables; ++k) on_wall[k] = 2 * on_wall[k] - g[k];
    return on_wall;
  }
};

/// Gives g the out values 2g* − g that its gradient takes, where g* is its value on the side.
template <class Form>
struct PrepareSides : TransportSides<Form> {
  using Base = TransportSides<Form>;
  using Base::form, Base::views, Base::boundary;

  BILLOW_INLINE void operator()(Index index) const {
    const typename Base::Node node{boundary, index};
    if (views.viscosity.is_present()) {
      const auto g = out_values(node);
      for (int k = 1; k < Form::variables; ++k) views.diffusing_ghosts(node.slot(k)) = g[k];
    }
    for (int k = Form::stored; k < boundary.mesh.layout.stored; ++k) {
      const double inner = Base::tracer(node, boundary.edges, k);
      double out = Base::tracer(node, boundary.ghosts, k);
      if (views.fluxes.is_present()) out = node.holds_values() ? 2 * out - inner : inner;
      views.diffusing_ghosts(node.slot(k)) = out;
    }
    if constexpr (!IsLimitedForm<Form>) {
      if (!views.carrier.is_present()) return;
      const auto out = node.point(form, boundary.ghosts);
      node.with_axis([&](auto axis) INLINED {
        const auto values = Prepare<Form, double>::template carrier_of<decltype(axis)::value>(form, out);
        for (int k = 0; k < Carrier::planes; ++k) views.carrier.ghosts(node.slot(k)) = values[k];
      });
    }
  }

  [[nodiscard]] BILLOW_INLINE typename Base::Values out_values(const typename Base::Node& node) const {
    const auto inner = this->diffusing(node, boundary.edges);
    if (node.kind == BoundaryKind::no_slip) return this->mirrored(inner, Base::wall_of(node));
    if (!node.reflects() && !node.holds_values()) return inner;
    auto out = this->diffusing(node, boundary.ghosts);
    for (int k = 1; node.holds_values() && k < Form::variables; ++k) out[k] = 2 * out[k] - inner[k];
    return out;
  }
};

/// The out value of a · Φ is 2Φ* − a · Φ, where Φ* is what passes the side. At an open side that is the inner
/// a · Φ if the side holds the values, and else 0. The gradients are done, so the tracers' out values become
/// those that the flow carries.
template <class Form>
struct FluxSides : TransportSides<Form> {
  using Base = TransportSides<Form>;
  using Base::form, Base::views, Base::boundary, Base::dimension, Base::variables;
  using typename Base::Values, typename Base::Node;

  BILLOW_INLINE void operator()(Index index) const {
    const Node node{boundary, index};
    const auto inner = [&](int plane) INLINED {
      return views.fluxes.template at<double>(boundary.mesh.layout, node.axis, node.offset, plane);
    };
    for (int k = Form::stored; k < boundary.mesh.layout.stored; ++k) {
      views.fluxes.ghosts(node.slot(k)) = node.holds_values() ? inner(k) : -inner(k);
      views.diffusing_ghosts(node.slot(k)) = Base::tracer(node, boundary.ghosts, k);
    }
    views.fluxes.ghosts(node.slot(TransportViews::conductance)) =
        node.holds_values() ? inner(TransportViews::conductance) : 0;
    if (!views.viscosity.is_present()) return;

    Values own{};
    for (int k = 1; k < variables; ++k) own[k] = inner(k);
    Values passing = own;
    if (node.kind == BoundaryKind::no_slip) {
      const Values wall = Base::wall_of(node);
      if (Base::Variables::has_temperature && !(wall[0] > 0))
        passing[variables - 1] = vector_dot<dimension>(wall, own);
      const Values penalty = grip(node, wall);
      for (int k = 1; k < variables; ++k) passing[k] += node.sign * penalty[k] / 2;
    } else if (!node.holds_values()) {
      passing = {};
      if (node.reflects()) push(passing, node.outward, along(node.outward, own));
    }
    for (int k = 1; k < variables; ++k) views.fluxes.ghosts(node.slot(k)) = 2 * passing[k] - own[k];
  }

  /// The stage has taken a no-slip wall for a mirror. This is what its interface term c (g_out − g) then
  /// lacks, and the work that the wall does through that term.
  [[nodiscard]] BILLOW_INLINE Values grip(const Node& node, const Values& wall) const {
    const Values g = this->diffusing(node, boundary.edges);
    const Values reflected = this->diffusing(node, boundary.ghosts);
    const Values out = this->mirrored(g, wall);
    const auto dissipation = form.dissipation(node.point(form, boundary.edges));
    Values c = node.axis == 0 ? dissipation.coefficient[0] : dissipation.coefficient[Form::dimension - 1];
    double common = 0;
    for (int a = 0; a < dimension; ++a) common += node.outward[a] * node.outward[a] * c[1 + a];
    for (int a = 0; a < dimension; ++a) c[1 + a] = common;

    const double strength = IsLimitedForm<Form> ? min(views.stage.interface_strength, dissipation_cap)
                                                : views.stage.interface_strength;
    Values lacking{};
    for (int k = 1; k < variables; ++k) lacking[k] = strength * c[k] * (out[k] - reflected[k]);
    if (Base::Variables::has_temperature)
      lacking[variables - 1] += strength * common * vector_dot<dimension>(wall, difference(out, g));
    return lacking;
  }
};

}  // namespace billow
