#pragma once

// What the scheme passes through the sides of the mesh.

#include "kernels/scheme/limited_interface.hpp"

namespace billow {

/// Adds `weight` times a flux to each side node's sums. In a stage that is all that passes open sides, and
/// the energy that passes walls. Otherwise it is the momentum through walls, which for want of a step is not
/// limited.
template <class Form>
struct SideFluxes {
  using Variables = typename Form::Variables;
  static constexpr int dimension = Variables::dimension, variables = Form::variables;
  using Values = Vec<double, variables>;

  Form form;
  Stage stage;
  Limiting limiting;
  BoundaryViews boundary;
  bool is_for_walls;
  double weight;
  Array<double> sums;  ///< [node][each plane of the state, or each component of the force]

  BILLOW_INLINE void operator()(Index index) const {
    const SideNode<dimension> node{boundary, index};
    if (is_for_walls ? !node.is_wall() : node.is_wall() && !passes_energy(node)) return;
    Values flux{};
    node.with_axis([&](auto axis) INLINED { flux = outward_flux<decltype(axis)::value>(node); });
    const double share = weight * node.width();
    if (is_for_walls) {
      if constexpr (Variables::is_flow) {
        for (int k = 1; k <= dimension; ++k) sums(index * dimension + k - 1) += share * flux[k];
      }
      return;
    }
    for (int k = 0; k < variables; ++k) {
      if (!node.is_wall() || k > dimension) sums(index * boundary.mesh.layout.stored + k) += share * flux[k];
    }
  }

  /// Whether the node is on a wall that heats a gas or does work on it.
  [[nodiscard]] BILLOW_INLINE static bool passes_energy(const SideNode<dimension>& node) {
    bool is_driven = false;
    if constexpr (variables > dimension + 1) {
      for (int k = 0; node.kind == BoundaryKind::no_slip && k <= dimension; ++k)
        is_driven = is_driven || node.given(k) != 0;
    }
    return is_driven;
  }

  /// The mean of the inner a · Φ and the out one.
  [[nodiscard]] BILLOW_INLINE double viscous_flux(const SideNode<dimension>& node, int k) const {
    const AxisArrays& viscous = limiting.viscous_fluxes;
    if (k == 0 || !viscous.is_present()) return 0;
    return (viscous.at<double>(boundary.mesh.layout, node.axis, node.offset, k) +
            viscous.ghosts(node.slot(k))) /
           2;
  }

  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Values outward_flux(const SideNode<dimension>& node) const {
    const MeshViews& mesh = boundary.mesh;
    const auto state = node.template read<Form::stored>(boundary.edges);
    const auto own = node.point(form, boundary.edges);
    const double is_wall = node.reflects() ? 1 : 0;
    Values flux{};
    if constexpr (IsLimitedForm<Form>) {
      const auto out = mesh.at_node<Form>(node.template read<Form::stored>(boundary.ghosts), node.offset);
      const auto both = interface_fluxes<Axis>(
          form, stage, InterfaceNode<Form, double>{own, along_axis(Axis, form.dissipation(own)), state}, out,
          node.sign, is_wall);
      double theta = 1;
      if (!is_for_walls)
        theta = node.is_held() ? 0 : limiting.shares(node.offset + Axis * mesh.layout.variable_stride);
      for (int k = 0; k < variables; ++k)
        flux[k] = both.low_outflow[k] + node.sign * theta * (both.antidiffusive[k] - viscous_flux(node, k));
    } else {
      const auto out = node.point(form, boundary.ghosts);
      const auto penalty =
          interface_penalty<Axis, Form>(stage.interface_strength / 2, form.dissipation(own).coefficient[Axis],
                                        form.dissipation(out).coefficient[Axis], out, is_wall);
      Values lifted = interface_rate<Axis>(form, own, out, node.sign / 2, penalty);
      if constexpr (HasRoots<Variables>) lifted = form.conserved_rate(state, lifted);
      const auto q = form.primitives(state);
      const auto& normal = node.metric.normal[Axis];
      if constexpr (Variables::is_flow) {
        const auto conserved = form.conserved(q);
        for (int k = 0; k < variables; ++k) flux[k] = conserved[k] * along(normal, q);
        push(flux, normal, form.pressure(q));
        if constexpr (Variables::has_temperature) flux[variables - 1] += form.pressure(q) * along(normal, q);
      } else {
        flux[0] = form.mass_flux(q, normal);
      }
      for (int k = 0; k < variables; ++k) flux[k] = node.sign * (flux[k] - viscous_flux(node, k)) - lifted[k];
    }
    return flux;
  }
};

/// Moves the sums of each face on a side into ExactSums, and leaves 0.
struct SumSides {
  int face_nodes, values;
  int by_side;             ///< So many of the first values have a total for each side.
  int counted_sides;       ///< After those sides' totals, each other value has one for all sides.
  Array<const int> sides;  ///< Of each face: which of the counted sides it is on, or −1.
  Array<double> sums;
  Array<Word> totals;  ///< [total][word]

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / values;
    const auto which = static_cast<int>(index % values);
    if (which < by_side && sides(face) < 0) return;
    double total = 0;
    for (int node = 0; node < face_nodes; ++node) {
      double& value = sums((face * face_nodes + node) * values + which);
      total += value;
      value = 0;
    }
    if (total == 0) return;
    const Index place = (which < by_side ? sides(face) : counted_sides - 1) * by_side + which;
    ExactSum::for_each_word(total, [&](int word, std::int64_t part) INLINED {
      Kokkos::atomic_fetch_add(&totals(place * ExactSum::words + word), static_cast<Word>(part));
    });
  }
};

}  // namespace billow
