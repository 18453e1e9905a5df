#pragma once

// Moves values between fields and plain arrays of [block][row][i], and converts between states and primitive
// variables.

#include "kernels/method/stage.hpp"
#include "kernels/observe/vorticity.hpp"

namespace billow {

struct TransferViews {
  /// ExtractPrimitive takes this for the `plane` of the vorticity about z, or across a surface.
  static constexpr int vorticity = -1;

  MeshViews mesh;
  FieldWithHalo field;  ///< Only the vorticity needs the halo.
  int plane;
  Array<double> plain;
};

/// Fills one plane of the field from the plain array.
struct ScatterPlane {
  TransferViews views;

  BILLOW_INLINE void operator()(const FieldSlot& slot) const {
    views.field.own.at(slot.node.position, views.plane) = views.plain[slot.index];
  }
};

/// Fills the plain array from one plane of the field.
struct GatherPlane {
  TransferViews views;

  BILLOW_INLINE void operator()(const FieldSlot& slot) const {
    if (!slot.is_spare) views.plain[slot.index] = views.field.own.at(slot.node.position, views.plane);
  }
};

/// Fills the plain array with one primitive variable, fixed field or tracer of a state, or with its
/// vorticity.
template <class Variables>
struct ExtractPrimitive {
  Variables equation;
  TransferViews views;

  BILLOW_INLINE void operator()(const FieldSlot& slot) const {
    if (slot.is_spare) return;
    const FieldView& state = views.field.own;
    const Index position = slot.node.position;
    double& value = views.plain[slot.index];
    if (views.plane >= Variables::stored) {
      value = concentration(state.at(position, views.plane), state.at(position, mass));
    } else if (views.plane >= 0) {
      const auto q = to_compass<typename Variables::Vectors>(
          views.mesh.metric_at<double, typename Variables::Space>(position),
          equation.primitives(state.load<double, Variables::stored>(position)));
      for (int k = 0; k < Variables::stored; ++k) value = k == views.plane ? q[k] : value;
    } else if constexpr (has_vorticity<Variables>) {
      if (views.plane != TransferViews::vorticity) return;
      const auto vorticity = Vorticity<Variables>{equation, views.mesh, views.field}.at(slot.node);
      value = vorticity[vorticity.size - 1];
    }
  }
};

/// Turns a field of primitive variables and concentrations into a state, in place.
template <class Variables>
struct ConvertPrimitives {
  Variables equation;
  TransferViews views;

  BILLOW_INLINE void operator()(const FieldSlot& slot) const {
    const FieldView& field = views.field.own;
    const Index position = slot.node.position;
    const auto metric = views.mesh.metric_at<double, typename Variables::Space>(position);
    const auto given = field.load<double, Variables::stored>(position);
    field.store(position, equation.state(from_compass<typename Variables::Vectors>(metric, given)));
    for (int k = Variables::stored; k < field.planes; ++k) field.at(position, k) *= field.at(position, mass);
  }
};

struct ProbeViews {
  FieldView state;
  Array<const Index> positions;
  Array<double> values;  ///< These are stored [node][plane].
};

/// Writes all primitive variables and tracers of a few nodes. Vectors stay Cartesian.
template <class Variables>
struct ProbeNodes {
  Variables equation;
  ProbeViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const FieldView& state = views.state;
    const Index position = views.positions[index];
    double* values = &views.values[index * state.planes];
    const auto q = equation.primitives(state.load<double, Variables::stored>(position));
    for (int k = 0; k < Variables::stored; ++k) values[k] = q[k];
    for (int k = Variables::stored; k < state.planes; ++k)
      values[k] = concentration(state.at(position, k), state.at(position, mass));
  }
};

struct PrimitiveViews {
  MeshViews mesh;
  FieldView state, primitives;
};

/// Writes the primitive variables and tracers as formulas read them. It is called for each Real of a plane.
template <class Variables, class Real>
struct FindPrimitives {
  Variables equation;
  PrimitiveViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const Index position = index * width<Real>;
    auto node = views.state.load<Real, Variables::stored>(position);
    for (int k = Variables::stored; k < views.state.planes; ++k)
      views.primitives.at<Real>(position, k) = concentration(views.state.at<Real>(position, k), node[mass]);
    node = equation.primitives(node);
    if constexpr (Variables::Space::is_sphere)
      node = to_compass<typename Variables::Vectors>(views.mesh.metric_at<Real, SphereSpace>(position), node);
    views.primitives.store(position, slice<Variables::variables>(node));
  }
};

/// Copies the mass that passes the faces of some nodes out of a Stage::mass_fluxes, as [node][axis][end]. It
/// is called for each of those values.
struct ProbeFaces {
  AxisField fluxes;
  int axes;
  Array<const Index> positions;
  Array<double> values;

  BILLOW_INLINE void operator()(Index index) const {
    const Index position = positions[index / (2 * axes)];
    const auto face = static_cast<int>(index % (2 * axes));
    values[index] = fluxes.at(face / 2, position, MassFluxes::low_order + face % 2) +
                    fluxes.at(face / 2, position, MassFluxes::extra + face % 2);
  }
};

}  // namespace billow
