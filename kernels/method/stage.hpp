#pragma once

#include "kernels/geometry/vectors.hpp"
#include "kernels/method/dissipation.hpp"
#include "kernels/physics/forms.hpp"
#include "kernels/storage/traces.hpp"

namespace billow {

/// A stage combines its input with at most so many earlier states.
constexpr int max_bases = 3;

/// What a stage knows of the case's sources. Each field has the planes of a state, or is absent.
struct SourceViews {
  /// This plane of `slopes` has the fastest rate at which a node's sources answer to its state.
  static constexpr int rate = 0;

  FieldView values;  ///< These are sources of the conserved quantities, with vectors by the compass.
  /// A limited stage lets a sink take no more than there is. It writes here what the sources did add in its
  /// forward-Euler step.
  FieldView taken;
  /// Sources that read the state have the plane `rate`. Where the fluid may run dry, the planes of its
  /// velocity and tracers follow, each with the derivative of that variable's source by the variable. Tracers
  /// whose sources read each other all have the least of their derivatives.
  FieldView slopes;
  /// Fluid thinner than this is a film. Drag, or exchange with the air, acts on it faster the thinner it is,
  /// so the step follows its sources only as far as they would act at this depth. The stage keeps them from
  /// overshooting.
  double film_depth;

  [[nodiscard]] BILLOW_INLINE bool damps_films() const { return film_depth > 0; }
};

/// One Runge-Kutta stage, as its kernels see it:
///
///     output = input + Σ weightₖ (baseₖ − input) + step · L(input)
///
/// Written with increments, it keeps totals even though the weights are rounded. With a limiter the output is
/// E + Σ weightₖ (baseₖ − E) instead, where E is the limited forward-Euler step of length `step`.
struct Stage {
  MeshViews mesh;
  FieldWithHalo input;
  FieldView output;  ///< It may be one of the bases.
  Vec<FieldView, max_bases> bases;
  Vec<double, max_bases> weights;
  int base_count;
  double step;
  double input_weight;  ///< It is 1, or 0 to get step · L alone. With a limiter it is 1 − Σ weightₖ.
  double volume_strength, interface_strength;  ///< These are the scheme's factors on Γ and on the penalty.

  // The terms of a stage hand each other the rest. What a case has no term for is absent.

  bool has_forces;
  SourceViews sources;
  Array<const double> face_marks;  ///< These are the FaceMarks of the first nodes of the halo.
  AxisField viscous_fluxes;        ///< This has a · Φ for each variable from the momentum on.
  /// If any tracer diffuses, this has each one's a · κρ∇φ. Where the fluid may run dry, one more plane has
  /// the conductance |a|²/𝒥w, with the w of the end of a line.
  AxisField tracer_fluxes;
  int carried_tracers;     ///< The flow's kernel carries so many tracers itself.
  AxisField mass_fluxes;   ///< A limited stage leaves the planes of MassFluxes here, for the tracers.
  AxisField blending;      ///< At each end of a line, a limited stage leaves that node's θ here.
  Array<int> dry_bundles;  ///< A stage with shores leaves 1 here for each bundle that it has passed over.

  [[nodiscard]] BILLOW_INLINE bool is_dry(Index bundle) const {
    return !dry_bundles.empty() && dry_bundles[bundle] != 0;
  }

  /// Adds factor · Σ weightₖ (baseₖ − from) to `sum`, for N planes from `plane` on. `count` is base_count,
  /// which a caller may know as a constant.
  template <class Real, int N>
  BILLOW_INLINE void add_bases(Index position, const Vec<Real, N>& from, Vec<Real, N>& sum, int count,
                               double factor = 1, int plane = 0) const {
    for (int base = 0; base < max_bases; ++base) {
      if (base >= count) break;
      const auto other = bases[base].from_plane(plane).load<Real, N>(position);
      for (int k = 0; k < N; ++k) sum[k] += factor * weights[base] * (other[k] - from[k]);
    }
  }

  /// Writes the output from a node's rate, for `count` = base_count.
  template <class Real, int N>
  BILLOW_INLINE void update(Index position, Vec<Real, N> rate, Real node_step, int count) const {
    update(position, input.own.load<Real, N>(position), rate, node_step, count);
  }
  /// Writes the output from a node's rate, for a caller that has loaded the node's input `state` already.
  template <class Real, int N>
  BILLOW_INLINE void update(Index position, const Vec<Real, N>& state, Vec<Real, N> rate, Real node_step,
                            int count) const {
    for (int k = 0; k < N; ++k) rate[k] *= node_step;
    add_bases(position, state, rate, count);
    for (int k = 0; k < N; ++k) rate[k] += input_weight * state[k];
    output.store(position, rate);
  }

  /// Adds a further part of L to an output that has been written.
  template <class Real, int N>
  BILLOW_INLINE void amend(Index position, const Vec<Real, N>& rate, Real node_step) const {
    auto sum = output.load<Real, N>(position);
    accumulate(sum, node_step, rate);
    output.store(position, sum);
  }

  template <class Real, int N>
  BILLOW_INLINE void prefetch_update(Index position) const {
    for (int base = 0; base < max_bases; ++base) {
      if (base < base_count) bases[base].prefetch<Real, N>(position);
    }
    output.prefetch<Real, N>(position);
  }

  /// Returns the case's sources at a node, with Cartesian vectors.
  template <class Form, class Real, class Point>
  [[nodiscard]] BILLOW_INLINE Vec<Real, Form::variables> given_sources([[maybe_unused]] const Point& point,
                                                                       Index position) const {
    const auto given = sources.values.load<Real, Form::variables>(position);
    if constexpr (Form::Space::is_sphere) return from_compass<typename Form::Vectors>(point.metric, given);
    return given;
  }
  /// Adds the equation's own forces to a sum of sources.
  template <class Form, class Point, class Real, int N>
  BILLOW_INLINE void add_forces([[maybe_unused]] const Form& form, [[maybe_unused]] const Point& point,
                                [[maybe_unused]] Index position, [[maybe_unused]] Vec<Real, N>& sum) const {
    if constexpr (Form::forces > 0) {
      if (!has_forces) return;
      variables_of(form).add_forces(point, input.own.load<Real, N>(position),
                                    mesh.forces.at<Real, Form::forces>(position), sum);
    }
  }
  [[nodiscard]] BILLOW_INLINE bool has_sources() const { return has_forces || sources.values.is_present(); }
  /// Adds 𝒥 times the sources and the forces to Z.
  template <class Form, class Point, class Real, int N>
  BILLOW_INLINE void add_sources(const Form& form, const Point& point, Index position,
                                 Vec<Real, N>& forcing) const {
    if (!has_sources()) return;
    auto sum =
        sources.values.is_present() ? given_sources<Form, Real>(point, position) : empty_sum<Real, N>();
    add_forces(form, point, position, sum);
    accumulate(forcing, 1 / inverse_volume(point), sum);
  }

  /// Returns the FaceMark of the node that link_of(lane) and node_of(lane) find.
  template <class Real, class LinkOf, class NodeOf>
  [[nodiscard]] BILLOW_INLINE Real face_mark(const LinkOf& link_of, const NodeOf& node_of) const {
    return from_lanes<Real>([&](int index) INLINED {
      const Index start = ~link_of(index);
      const bool is_marked = start >= 0 && start < static_cast<Index>(face_marks.size());
      return is_marked ? face_marks[start + node_of(index)] : FaceMark::plain;
    });
  }
  /// Returns the FaceMark of node k of one face of a bundle whose lanes are blocks.
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real face_mark_at(Index bundle, int face, int k) const {
    if (face_marks.empty() || (width<Real> != 1 && mesh.bundle_link(bundle, face).irregular_lanes == 0))
      return Real{};
    return face_mark<Real>([&](int index) INLINED { return mesh.link(bundle, face, index); },
                           [&](int /*lane*/) INLINED { return k; });
  }
  /// Returns that mark if the form's penalty wants it.
  template <class Form, class Real>
  [[nodiscard]] BILLOW_INLINE Real face_mark_of(Index bundle, int face, int k) const {
    return HasDirectionalPenalty<Form> ? face_mark_at<Real>(bundle, face, k) : Real{};
  }
};

/// The planes of Stage::mass_fluxes along each axis. Each pair is for the faces before and after a node.
struct MassFluxes {
  static constexpr int low_order = 0;  ///< This is the low-order flux of mass.
  static constexpr int extra = 2;      ///< This is what the limiter has let through beyond that.
  static constexpr int planes = 4;
};

}  // namespace billow
