#pragma once

// What the scheme passes through the sides of the mesh.

#include "kernels/scheme/limited_interface.hpp"

namespace billow {

/// Adds `weight` times a flux to each side node's sums: in a stage the mass through open sides, and otherwise
/// the momentum through walls, which for want of a step is not limited.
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
  Array<double> sums;  ///< [node][the mass, or each component of the force]

  BILLOW_INLINE void operator()(Index index) const {
    const SideNode<dimension> node{boundary, index};
    if (node.is_wall() != is_for_walls) return;
    const MeshViews& mesh = boundary.mesh;
    Values flux{};
    node.with_axis([&](auto axis) INLINED { flux = outward_flux<decltype(axis)::value>(node); });
    const double share = weight * (dimension > 1 ? mesh.row(1 - node.axis, node.place).weight : 1);
    if (!is_for_walls) {
      sums(index) += share * flux[0];
    } else if constexpr (Variables::is_flow) {
      const AxisArrays& viscous = limiting.viscous_fluxes;
      for (int k = 1; k <= dimension; ++k) {
        if (viscous.is_present())
          flux[k] -=
              node.sign *
              (viscous.at<double>(mesh.layout, node.axis, node.offset, k) + viscous.ghosts(node.slot(k))) / 2;
        sums(index * dimension + k - 1) += share * flux[k];
      }
    }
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
        flux[k] = both.low_outflow[k] + node.sign * theta * both.antidiffusive[k];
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
        for (int k = 0; k <= dimension; ++k) flux[k] = conserved[k] * along(normal, q);
        push(flux, normal, form.pressure(q));
      } else {
        flux[0] = form.mass_flux(q, normal);
      }
      for (int k = 0; k < variables; ++k) flux[k] = node.sign * flux[k] - lifted[k];
    }
    return flux;
  }
};

/// Moves the sums of each face on a side into that side's ExactSums, and leaves 0.
struct SumSides {
  int face_nodes, values;
  Array<const int> sides;  ///< Of each face: which of the totals it counts towards, or −1.
  Array<double> sums;
  Array<Word> totals;  ///< [side][value][word]

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / values;
    if (sides(face) < 0) return;
    double total = 0;
    for (int node = 0; node < face_nodes; ++node) {
      double& value = sums((face * face_nodes + node) * values + index % values);
      total += value;
      value = 0;
    }
    const Index first = (Index{sides(face)} * values + index % values) * ExactSum::words;
    ExactSum::for_each_word(total, [&](int word, std::int64_t part) INLINED {
      Kokkos::atomic_fetch_add(&totals(first + word), static_cast<Word>(part));
    });
  }
};

}  // namespace billow
