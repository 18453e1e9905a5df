#pragma once

// What a step needs to know of the state that it has just made.

#include "kernels/physics/flow.hpp"
#include "kernels/physics/forms.hpp"
#include "kernels/physics/limiting.hpp"
#include "kernels/storage/mesh_views.hpp"
#include "kernels/storage/partials.hpp"

namespace billow {

/// A step's new state. For the error estimate of ssprk43 it comes with the state before the step and the
/// input of its last stage, which are otherwise absent.
struct StepStates {
  FieldView state, start, last_input;

  /// The lower-order solution is 2 · last_input − start. This returns the new state's distance from it, which
  /// is twice the error.
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real twice_error(Index position, int plane) const {
    const Real last = last_input.at<Real>(position, plane);
    return (state.at<Real>(position, plane) - last) - (last - start.at<Real>(position, plane));
  }
};

struct SurveyViews {
  enum Quantity {
    squared_error,
    limited_faces,
    sums,
    is_bad = sums,
    wave_rate,
    stiff_rate,       ///< This is the wave rate times the dissipation_stiffness(), node by node.
    first_magnitude,  ///< The largest of each of the equation's two magnitudes() stand here.
    count = first_magnitude + 2
  };

  MeshViews mesh;
  StepStates states;
  double rtol, atol;
  /// atol is a fraction of each variable's size, which the equation finds from these: the largest magnitudes
  /// before the step, and a speed too slow to matter.
  Vec<double, 2> magnitudes;
  double least_speed;
  bool wants_wave_rate, wants_stiff_rate;
  /// The fastest diffusivity, which counts in the wave rate, is the larger of `dynamic_diffusivity`/ρ and
  /// `diffusivity`.
  double dynamic_diffusivity, diffusivity;
  bool may_be_zero;  ///< A state is admissible where its least_positive() is 0.

  // The survey takes what terms have left in these two, and resets them. Either may be empty.
  Array<double> limited_count;       ///< This has a count for each lane of each bundle.
  Array<double> boundary_wave_rate;  ///< This has one value.

  Partials partials;  ///< These have entries_per_block() for each block.

  /// A CPU has an entry for each chunk. A GPU has one for each piece of some nodes that follow each other.
  static int entries_per_block(const MeshViews& mesh) {
    constexpr int longest_piece = 32;
    if (mesh.layout.lanes() > 1) return mesh.chunks.per_block();
    return static_cast<int>((mesh.layout.bundle_stride + longest_piece - 1) / longest_piece);
  }

  /// Returns the sum or the larger of two values of a quantity.
  BILLOW_INLINE static double combine(int quantity, double value, double known) {
    return quantity < sums ? known + value : max(value, known);
  }

  /// Returns what the terms have left of a quantity for a block's first entry, and resets it. `lane` counts
  /// the lanes of all bundles.
  [[nodiscard]] BILLOW_INLINE double take_from_terms(int quantity, Index block, Index lane) const {
    double* left = nullptr;
    if (quantity == limited_faces && !limited_count.empty()) left = &limited_count[lane];
    if (quantity == wave_rate && block == 0 && !boundary_wave_rate.empty()) left = &boundary_wave_rate[0];
    if (left == nullptr) return 0;
    const double taken = *left;
    *left = 0;
    return taken;
  }
};

/// The survey's arithmetic at one Real of nodes.
template <class Variables, class Real>
struct NodeSurvey {
  using Space = typename Variables::Space;
  static constexpr int variables = Variables::variables, axes = Space::axes;
  /// A CPU prefetches the states about so many bytes ahead.
  static constexpr int prefetch_distance = 4096;
  using State = Vec<Real, Variables::stored>;

  Variables equation;
  SurveyViews views;
  Vec<double, variables> inverse_sizes;

  NodeSurvey(const Variables& variables_of_state, const SurveyViews& survey)
      : equation(variables_of_state),
        views(survey),
        inverse_sizes(equation.sizes(survey.magnitudes, survey.least_speed)) {
    for (double& size : inverse_sizes.values) size = 1 / size;
  }

  struct Findings {
    Real error{}, rate{}, stiff_rate{}, not_finite{}, least = splat<Real>(1);
    Vec<Real, 2> magnitudes{};
  };

  [[nodiscard]] BILLOW_INLINE State load(Index position) const {
    return views.states.state.load<Real, Variables::stored>(position);
  }
  /// Takes in all but the wave rate of the state at a position, in the lanes where `is_live` holds.
  template <class Mask>
  BILLOW_INLINE void include(Findings& found, const State& state, Index position, Mask is_live) const {
    prefetch(views.states.state, position);
    if (views.states.start.is_present()) found.error += is_live ? squared_error(state, position) : Real{};
    Real sum = state[0];
    for (int k = 1; k < variables; ++k) sum += state[k];
    found.not_finite += is_live ? 0 * sum : Real{};
    found.least = is_live ? min(equation.least_positive(state), found.least) : found.least;
    const auto magnitudes = equation.magnitudes(state);
    for (int k = 0; k < 2; ++k)
      found.magnitudes[k] = is_live ? max(magnitudes[k], found.magnitudes[k]) : found.magnitudes[k];
  }
  /// Takes in the rates of that state. `inverse_weights` has its 1/w along each axis.
  template <class Mask>
  BILLOW_INLINE void include_rates(Findings& found, const State& state, Index position,
                                   const Vec<Real, axes>& inverse_weights, Mask is_live) const {
    const Real rate = rate_at(state, position, inverse_weights);
    found.rate = is_live ? max(rate, found.rate) : found.rate;
    if constexpr (knows_stiffness<Variables> && !stores_roots<Variables>) {
      if (!views.wants_stiff_rate) return;
      found.stiff_rate =
          is_live ? max(rate * equation.dissipation_stiffness(state), found.stiff_rate) : found.stiff_rate;
    }
  }
  /// Returns the SurveyViews::Quantity of what has been taken in.
  [[nodiscard]] BILLOW_INLINE Vec<Real, SurveyViews::count> quantities(const Findings& found) const {
    const auto is_good = (found.not_finite == 0) & (views.may_be_zero ? found.least >= 0 : found.least > 0);
    Vec<Real, SurveyViews::count> result{};
    result[SurveyViews::squared_error] = found.error;
    result[SurveyViews::is_bad] = is_good ? Real{} : splat<Real>(1);
    result[SurveyViews::wave_rate] = found.rate;
    result[SurveyViews::stiff_rate] = found.stiff_rate;
    for (int k = 0; k < 2; ++k) result[SurveyViews::first_magnitude + k] = found.magnitudes[k];
    return result;
  }

  BILLOW_INLINE static void prefetch(const FieldView& field, Index position) {
    field.prefetch<Real, variables>(position + prefetch_distance / (int{sizeof(Real)} * Variables::stored) *
                                                   width<Real>);
  }

  /// Returns 1/w along each axis, from that along x.
  BILLOW_INLINE Vec<Real, axes> inverse_weights_at(Real inverse_weight, int row) const {
    const MeshViews& mesh = views.mesh;
    Vec<Real, axes> inverse_weights{inverse_weight};
    for (int axis = 1; axis < axes; ++axis)
      inverse_weights[axis] =
          splat<Real>(2 * mesh.sbp.at(axis, mesh.shape<axes>().place(axis, {0, row})).lift);
    return inverse_weights;
  }

  /// Returns Σ λ/𝒥w + ν Σ (|a|/𝒥w)².
  BILLOW_INLINE Real rate_at(const State& state, Index position, Vec<Real, axes> inverse_weights) const {
    const auto metric = views.mesh.metric_at<Real, Space>(position);
    const Real waves = wave_rate(equation.waves(state), metric, inverse_weights);
    if (views.dynamic_diffusivity == 0 && views.diffusivity == 0) return waves;

    Real fastest = splat<Real>(views.diffusivity);
    if (views.dynamic_diffusivity > 0)
      fastest =
          max(views.dynamic_diffusivity * reciprocal(density_from(state[mass], stores_roots<Variables>)),
              fastest);
    for (int axis = 0; axis < axes; ++axis)
      inverse_weights[axis] *= metric.normal[axis].length * metric.inverse_volume;
    Real squares = inverse_weights[0] * inverse_weights[0];
    for (int axis = 1; axis < axes; ++axis) squares += inverse_weights[axis] * inverse_weights[axis];
    return waves + fastest * squares;
  }

  /// Returns the sum of the squares of the variables' errors, in tolerances.
  BILLOW_INLINE Real squared_error(const State& state, Index position) const {
    const auto start = views.states.start.load<Real, variables>(position);
    prefetch(views.states.start, position);
    prefetch(views.states.last_input, position);
    Vec<Real, variables> tolerance;
    for (int k = 0; k < variables; ++k)
      tolerance[k] = views.atol + views.rtol * inverse_sizes[k] * max(abs(start[k]), abs(state[k]));
    const auto inverse = reciprocals(tolerance);
    Real sum{};
    for (int k = 0; k < variables; ++k) {
      const Real error = views.states.twice_error<Real>(position, k) * (inverse_sizes[k] * inverse[k]);
      sum += error * error;
    }
    return 0.25 * sum;
  }
};

/// A CPU thread surveys one chunk of a bundle.
template <class Variables, class Real>
struct CpuSurvey {
  using Nodes = NodeSurvey<Variables, Real>;

  Nodes survey;

  BILLOW_INLINE void operator()(Index index) const {
    const MeshViews& mesh = survey.views.mesh;
    const Index bundle = index / mesh.chunks.per_block();
    const auto part = static_cast<int>(index % mesh.chunks.per_block());
    const Chunk chunk = Chunk::of(mesh.layout, mesh.chunks, part);
    typename Nodes::Findings found;
    for (int column = chunk.columns.begin; column < chunk.columns.end; ++column) {
      const Real inverse_weight = mesh.layout.column_shift > 0
                                      ? as<Real>(mesh.sbp.column_inverse_weights[column * width<Real>])
                                      : splat<Real>(mesh.sbp.column_inverse_weights[column]);
      // The lanes past the end of a block hold no node, and what they do hold is not saved for a restart.
      const auto is_live = inverse_weight > 0;
      for (int row = chunk.rows.begin; row < chunk.rows.end; ++row) {
        const Index position = mesh.layout.position(bundle, column, row);
        const auto state = survey.load(position);
        survey.include(found, state, position, is_live);
        if (!survey.views.wants_wave_rate) continue;
        survey.include_rates(found, state, position, survey.inverse_weights_at(inverse_weight, row), is_live);
      }
    }
    record(bundle, part, found);
  }

  /// Each block gets its own results, whether it has one lane or all of them.
  BILLOW_INLINE void record(Index bundle, int part, const typename Nodes::Findings& found) const {
    const SurveyViews& views = survey.views;
    const auto quantities = survey.quantities(found);
    const Layout& layout = views.mesh.layout;
    const int lanes_per_block = width<Real> / layout.block_lanes;
    for (int block_lane = 0; block_lane < layout.block_lanes; ++block_lane) {
      const Index block = layout.block_in(bundle, block_lane);
      if (block >= layout.blocks) break;
      // The entries go bundle by bundle, so that each thread writes its own stretch of them.
      const Index full = layout.blocks % layout.bundles;
      const Index entry =
          layout.blocks / layout.bundles * bundle + (bundle < full ? bundle : full) + block_lane;
      unrolled<SurveyViews::count>([&](int k) INLINED {
        double result =
            part == 0 ? views.take_from_terms(k, block, bundle * layout.block_lanes + block_lane) : 0;
        for (int index = block_lane; index < block_lane + lanes_per_block; ++index)
          result = SurveyViews::combine(k, lane(quantities[k], index), result);
        views.partials(k, entry * views.mesh.chunks.per_block() + part) = result;
      });
    }
  }
};

}  // namespace billow
