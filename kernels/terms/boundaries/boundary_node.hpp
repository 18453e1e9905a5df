#pragma once

#include "kernels/geometry/vectors.hpp"
#include "kernels/physics/boundary.hpp"
#include "kernels/storage/traces.hpp"

namespace billow {

/// What the device knows of one part of a boundary.
struct PartKind {
  int kind;  ///< This is its place in the equation's `Boundaries`.
  bool is_wall, has_total;
};

/// What FillBoundaries has found out about one node, for the kernels that follow it.
struct NodeTreatment {
  BoundaryRules rules;  ///< Its diffusion is never `held_where_entering`, since that has been decided.
  bool is_wall;
};

/// A rank's nodes on the boundaries. Their faces come first among the traces and in every halo.
struct BoundaryViews {
  Array<const TraceFace> faces;
  FaceValues inner, exterior;  ///< These are the traces and the halo of the state.
  /// This has the values of the case's formulas, each in the plane of its variable. One more plane says which
  /// of `parts` applies, since that may change with time.
  FieldView given;
  Array<const Index> first_given;  ///< Each face's first node has this position in `given`.
  Array<const PartKind> parts;
  Array<const double> portions;  ///< These are each node's portion of a total.
  Array<NodeTreatment> treatments;

  [[nodiscard]] Index nodes() const { return static_cast<Index>(treatments.size()); }
};

/// One node on a boundary.
struct BoundaryNode {
  const MeshViews& mesh;
  const BoundaryViews& boundary;
  Index index;
  Index face_index{index / mesh.layout.rows};
  int line{static_cast<int>(index % mesh.layout.rows)};
  int face{boundary.faces[face_index].face};
  int axis{face / 2};
  double sign{2.0 * (face % 2) - 1};  ///< This is σ.
  Index position{boundary.faces[face_index].position +
                 mesh.layout.along_face(mesh.layout.shape(), axis, line)};

  /// Returns the node's value in one plane of some traces or of a halo.
  [[nodiscard]] BILLOW_INLINE double& at(const FaceValues& values, int plane) const {
    return values.at(index - line, line, plane);
  }
  template <int N>
  [[nodiscard]] BILLOW_INLINE Vec<double, N> read(const FaceValues& values) const {
    Vec<double, N> result;
    for (int k = 0; k < N; ++k) result[k] = at(values, k);
    return result;
  }

  [[nodiscard]] BILLOW_INLINE double given(int plane) const {
    return boundary.given.at(boundary.first_given[face_index] + line, plane);
  }
  /// Returns the given values of an equation's variables, with Cartesian vectors.
  template <class Equation>
  [[nodiscard]] BILLOW_INLINE auto given_variables(
      const Metric<double, typename Equation::Space>& metric) const {
    Vec<double, Equation::variables> result;
    for (int k = 0; k < Equation::variables; ++k) result[k] = given(k);
    return from_compass<typename Equation::Vectors>(metric, result);
  }

  [[nodiscard]] BILLOW_INLINE const BoundaryRules& rules() const { return boundary.treatments[index].rules; }
  [[nodiscard]] BILLOW_INLINE bool is_wall() const { return boundary.treatments[index].is_wall; }
  [[nodiscard]] BILLOW_INLINE bool is_mirror() const {
    return rules().state == BoundaryRules::State::mirrored;
  }
  [[nodiscard]] BILLOW_INLINE bool is_no_slip() const {
    return rules().diffusion == BoundaryRules::Diffusion::no_slip;
  }
  /// Returns whether the boundary gives the values of what diffuses.
  [[nodiscard]] BILLOW_INLINE bool holds_values() const {
    return rules().diffusion == BoundaryRules::Diffusion::held;
  }

  /// Returns the node's place along an axis.
  [[nodiscard]] BILLOW_INLINE int place(int along) const {
    const BlockShape shape = mesh.layout.shape();
    return shape.place(along, shape.end_of(axis, face % 2, line));
  }
  /// Returns the node's quadrature weight along the boundary.
  [[nodiscard]] BILLOW_INLINE double width() const {
    double weight = 1;
    for (int along = 0; along < mesh.layout.axes; ++along) {
      if (along != axis) weight *= mesh.sbp.at(along, place(along)).weight;
    }
    return weight;
  }

  /// Returns a form's Point of the inner or the exterior state.
  template <class Form>
  [[nodiscard]] BILLOW_INLINE auto point(const Form& form, const FaceValues& states) const {
    return form.point(mesh.inputs_at<Form>(read<Form::stored>(states), position));
  }
  /// Calls body(Constant<axis>) with the axis across the face.
  template <int Axes, class Body>
  BILLOW_INLINE void with_axis(const Body& body) const {
    for_each_axis<Axes>([&](auto each) INLINED {
      if (each == axis) body(each);
    });
  }
};

}  // namespace billow
