#pragma once

// What the scheme passes through the boundaries.

#include "kernels/method/scheme.hpp"
#include "kernels/method/stage.hpp"
#include "kernels/storage/partials.hpp"
#include "kernels/terms/boundaries/boundary_node.hpp"

namespace billow {

struct BoundaryFluxViews {
  Stage stage;
  BoundaryViews boundary;
  /// The force on walls is wanted, which for want of a step is not limited. Otherwise it is what a stage
  /// passes: everything through open boundaries, and the energy through walls.
  bool is_for_walls;
  double weight;
  Array<double> sums;  ///< These are stored [node][each plane of the state, or each component of the force].

  /// Returns the mean of the inner a · Φ of variable k, and the exterior one.
  [[nodiscard]] BILLOW_INLINE double viscous_flux(const BoundaryNode& node, int k) const {
    const AxisField& fluxes = stage.viscous_fluxes;
    if (k < momentum || !fluxes.is_present()) return 0;
    return (fluxes.at(node.axis, node.position, k - momentum) + node.at(fluxes.halo, k - momentum)) / 2;
  }
};

/// Gives the flux of the conserved quantities out of a node, for a scheme without a limiter.
struct PlainBoundaryFlux {
  template <int Axis, class Form>
  BILLOW_INLINE static Vec<double, Form::variables> outward(const Form& form, const BoundaryFluxViews& views,
                                                            const BoundaryNode& node) {
    const auto state = node.read<Form::stored>(views.boundary.inner);
    const auto own = node.point(form, views.boundary.inner);
    const auto out = node.point(form, views.boundary.exterior);
    const auto penalty = interface_penalty<Axis, Form>(
        views.stage.interface_strength / 2, form.dissipation(own).coefficient[Axis],
        form.dissipation(out).coefficient[Axis], out, FaceMark::of_boundary(node.is_mirror()));
    auto lifted = interface_rate<Axis>(form, own, out, node.sign / 2, penalty);
    if constexpr (stores_roots<Form>) lifted = form.conserved_rate(slice<Form::variables>(state), lifted);

    const auto metric = node.mesh.metric_at<double, typename Form::Space>(node.position);
    auto flux = form.flux(form.primitives(state), metric.normal[Axis]);
    for (int k = 0; k < Form::variables; ++k)
      flux[k] = node.sign * (flux[k] - views.viscous_flux(node, k)) - lifted[k];
    return flux;
  }
};

/// Adds the flux that `Flux` gives, times the weight, to each boundary node's sums.
template <class Form, class Flux>
struct CountBoundaryFluxes {
  static constexpr int variables = Form::variables, components = components_of<Form>;

  Form form;
  BoundaryFluxViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    if (views.is_for_walls ? !node.is_wall() : node.is_wall() && !passes_energy(node)) return;
    Vec<double, variables> flux{};
    node.with_axis<axes_of<Form>>(
        [&](auto axis) INLINED { flux = Flux::template outward<decltype(axis)::value>(form, views, node); });
    const double weight = views.weight * node.width();
    if (views.is_for_walls) {
      if constexpr (Form::features.flow) {
        for (int k = 0; k < components; ++k)
          views.sums[index * components + k] += weight * flux[momentum + k];
      }
      return;
    }
    for (int k = 0; k < variables; ++k) {
      if (!node.is_wall() || k == energy())
        views.sums[index * views.boundary.inner.planes + k] += weight * flux[k];
    }
  }

  BILLOW_INLINE static constexpr int energy() {
    if constexpr (Form::features.flow) return Form::energy;
    return no_energy;
  }

  /// Returns whether the node is on a wall that heats the fluid or does work on it.
  [[nodiscard]] BILLOW_INLINE static bool passes_energy(const BoundaryNode& node) {
    bool is_driven = false;
    for (int k = 0; energy() != no_energy && node.is_no_slip() && k < variables; ++k)
      is_driven = is_driven || node.given(k) != 0;
    return is_driven;
  }
};

/// Moves the sums of the boundary nodes into ExactSums, and leaves 0. It is called for each face and value.
struct SumBoundaries {
  int face_nodes, values;
  int by_boundary;  ///< So many of the first values have a total for each of the counted boundaries.
  int counted;      ///< After the totals of so many boundaries, each other value has one for all of them.
  Array<const int> boundaries;  ///< Each face lies on this one of the counted boundaries, or has −1.
  Array<double> sums;
  Array<Word> totals;  ///< These are stored [total][word].

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / values;
    const auto which = static_cast<int>(index % values);
    if (which < by_boundary && boundaries[face] < 0) return;
    double total = 0;
    for (int node = 0; node < face_nodes; ++node) {
      double& value = sums[(face * face_nodes + node) * values + which];
      total += value;
      value = 0;
    }
    if (total == 0) return;
    const Index place = (which < by_boundary ? boundaries[face] : counted - 1) * by_boundary + which;
    add_exactly(&totals[place * ExactSum::words], total);
  }
};

}  // namespace billow
