#pragma once

#include "kernels/geometry/vectors.hpp"
#include "kernels/physics/flow.hpp"
#include "kernels/storage/traces.hpp"
#include "kernels/traversal/nodes.hpp"

namespace billow {

/// Finds the vorticity of a flow at single nodes, with the scheme's ∂.
template <class Variables>
struct Vorticity {
  using Space = typename Variables::Space;
  static constexpr int components = Space::components;
  /// On two axes the vorticity is the one component across the surface.
  using Result = Vec<double, Space::axes == 3 ? 3 : 1>;

  const Variables& equation;
  const MeshViews& mesh;
  const FieldWithHalo& state;

  /// Returns ∂ of the velocity along an axis.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Vec<double, components> velocity_derivative(const RankNode& node) const {
    const Layout& layout = mesh.layout;
    const BlockShape shape = mesh.shape<Space::axes>();
    const int place = shape.place(Axis, node.at);
    const int line = shape.line(Axis, node.at);
    const Stencil& stencil = mesh.sbp.at(Axis, place);
    auto sum = empty_sum<double, components>();
    const auto add = [&](double entry, const Vec<double, Variables::stored>& other) INLINED {
      accumulate(sum, entry, slice<components, momentum>(equation.primitives(other)));
    };
    const auto own_state = [&](int other) INLINED {
      return state.own.load<double, Variables::stored>(node.origin +
                                                       layout.offset(shape.node_on(Axis, other, line)));
    };
    mesh.sbp.for_each_entry(stencil.band, [&](double derivative, double /*damping*/, int other)
                                              INLINED { add(derivative, own_state(other)); });
    if (place == 0 || place == layout.nodes - 1) {
      const Link link = mesh.link(node.block % layout.bundles, 2 * Axis + (place == 0 ? 0 : 1),
                                  static_cast<int>(node.block / layout.bundles));
      const double lift = place == 0 ? -stencil.lift : stencil.lift;
      add(lift, gather<double, Variables::stored>([&](int /*lane*/) INLINED {
            return find_across(state, layout, shape, link, Axis, line);
          }));
      add(-lift, own_state(place));
    }
    return sum;
  }

  /// Returns Σ a × ∂u/𝒥, with the vorticity of a rotating frame in its last component.
  [[nodiscard]] BILLOW_INLINE Result at(const RankNode& node) const {
    const Index position = node.origin + mesh.layout.offset(node.at);
    const auto metric = mesh.metric_at<double, Space>(position);
    auto sum = empty_sum<double, Result::size>();
    for_each_axis<Space::axes>([&](auto axis) INLINED {
      const auto& a = metric.normal[axis];
      const auto change = velocity_derivative<decltype(axis)::value>(node);
      if constexpr (Space::is_sphere) {
        sum[0] += dot(upward(metric), cross(a.vector, change));
      } else if constexpr (Space::axes == 3) {
        add_to(sum, cross(a.vector, change));
      } else {
        sum[0] += a[0] * change[1] - a[1] * change[0];
      }
    });
    for (int k = 0; k < Result::size; ++k) sum[k] *= metric.inverse_volume;
    if constexpr (Variables::forces > 0)
      sum[Result::size - 1] += equation.frame_vorticity(mesh.forces.at<double, Variables::forces>(position));
    return sum;
  }
};

template <class Variables>
constexpr bool has_vorticity = (axes_of<Variables> != 1) && Variables::features.flow;

}  // namespace billow
