#pragma once

// What a step needs to know of the state that it has just made.

#include "kernels/physics/flow.hpp"
#include "kernels/physics/forms.hpp"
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
  bool wants_wave_rate;
  /// The fastest diffusivity, which counts in the wave rate, is the larger of `dynamic_diffusivity`/ρ and
  /// `diffusivity`.
  double dynamic_diffusivity, diffusivity;
  bool may_be_zero;  ///< A state is admissible where its least_positive() is 0.

  // The survey takes what terms have left in these two, and resets them. Either may be empty.
  Array<double> limited_count;       ///< This has a count for each lane of each bundle.
  Array<double> boundary_wave_rate;  ///< This has one value.

  Partials partials;  ///< These have an entry for each chunk of each block.
};

/// Surveys one chunk of a bundle.
template <class Variables, class Real>
struct SurveyChunk {
  using Space = typename Variables::Space;
  static constexpr int variables = Variables::variables, axes = Space::axes;
  /// The states are prefetched about so many bytes ahead.
  static constexpr int prefetch_distance = 4096;
  static constexpr int threads_at_once = 1024;
  using State = Vec<Real, Variables::stored>;

  Variables equation;
  SurveyViews views;
  Vec<double, variables> inverse_sizes;

  SurveyChunk(const Variables& variables_of_state, const SurveyViews& survey)
      : equation(variables_of_state),
        views(survey),
        inverse_sizes(equation.sizes(survey.magnitudes, survey.least_speed)) {
    for (double& size : inverse_sizes.values) size = 1 / size;
  }

  struct Findings {
    Real error{}, rate{}, is_bad{};
    Vec<Real, 2> magnitudes{};
  };

  BILLOW_INLINE void operator()(Index index) const {
    const MeshViews& mesh = views.mesh;
    const Index bundle = index / mesh.chunks.per_block();
    const auto part = static_cast<int>(index % mesh.chunks.per_block());
    const Chunk chunk = Chunk::of(mesh.layout, mesh.chunks, part);
    Findings found;
    Real not_finite{};
    Real least = splat<Real>(1);
    for (int column = chunk.columns.begin; column < chunk.columns.end; ++column) {
      const Real inverse_weight = mesh.layout.column_shift > 0
                                      ? as<Real>(mesh.sbp.column_inverse_weights[column * width<Real>])
                                      : splat<Real>(mesh.sbp.column_inverse_weights[column]);
      // The lanes past the end of a block hold no node, and what they do hold is not saved for a restart.
      const auto is_live = inverse_weight > 0;
      for (int row = chunk.rows.begin; row < chunk.rows.end; ++row) {
        const Index position = mesh.layout.position(bundle, column, row);
        const State state = views.states.state.load<Real, Variables::stored>(position);
        prefetch(views.states.state, position);
        Real sum = state[0];
        for (int k = 1; k < variables; ++k) sum += state[k];
        not_finite += is_live ? 0 * sum : Real{};
        least = is_live ? min(equation.least_positive(state), least) : least;
        const auto magnitudes = equation.magnitudes(state);
        for (int k = 0; k < 2; ++k)
          found.magnitudes[k] = is_live ? max(magnitudes[k], found.magnitudes[k]) : found.magnitudes[k];
        if (views.states.start.is_present()) found.error += is_live ? squared_error(state, position) : Real{};
        if (views.wants_wave_rate) {
          const Real rate = rate_at(state, position, inverse_weight, row);
          found.rate = is_live ? max(rate, found.rate) : found.rate;
        }
      }
    }
    const auto is_good = (not_finite == 0) & (views.may_be_zero ? least >= 0 : least > 0);
    found.is_bad = is_good ? Real{} : splat<Real>(1);
    record(bundle, part, found);
  }

  BILLOW_INLINE static void prefetch(const FieldView& field, Index position) {
    field.prefetch<Real, variables>(position + prefetch_distance / (int{sizeof(Real)} * Variables::stored) *
                                                   width<Real>);
  }

  /// Returns Σ λ/𝒥w + ν Σ (|a|/𝒥w)², from 1/w along x.
  BILLOW_INLINE Real rate_at(const State& state, Index position, Real inverse_weight, int row) const {
    const MeshViews& mesh = views.mesh;
    Vec<Real, axes> inverse_weights{inverse_weight};
    for (int axis = 1; axis < axes; ++axis)
      inverse_weights[axis] =
          splat<Real>(2 * mesh.sbp.at(axis, mesh.shape<axes>().place(axis, {0, row})).lift);
    const auto metric = mesh.metric_at<Real, Space>(position);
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

  /// Each block gets its own results, whether it has one lane or all of them.
  BILLOW_INLINE void record(Index bundle, int part, const Findings& found) const {
    const Layout& layout = views.mesh.layout;
    const int lanes_per_block = width<Real> / layout.block_lanes;
    for (int block_lane = 0; block_lane < layout.block_lanes; ++block_lane) {
      const Index block = layout.block_in(bundle, block_lane);
      if (block >= layout.blocks) break;
      Vec<double, SurveyViews::count> result{};
      const auto raise = [&](int quantity, double value)
                             INLINED { result[quantity] = max(value, result[quantity]); };
      for (int index = block_lane; index < block_lane + lanes_per_block; ++index) {
        result[SurveyViews::squared_error] += lane(found.error, index);
        raise(SurveyViews::is_bad, lane(found.is_bad, index));
        raise(SurveyViews::wave_rate, lane(found.rate, index));
        for (int k = 0; k < 2; ++k) raise(SurveyViews::first_magnitude + k, lane(found.magnitudes[k], index));
      }
      const auto take = [](double& value) INLINED {
        const double taken = value;
        value = 0;
        return taken;
      };
      if (part == 0 && !views.limited_count.empty())
        result[SurveyViews::limited_faces] =
            take(views.limited_count[bundle * layout.block_lanes + block_lane]);
      if (part == 0 && block == 0 && !views.boundary_wave_rate.empty())
        raise(SurveyViews::wave_rate, take(views.boundary_wave_rate[0]));
      // The entries go bundle by bundle, so that each thread writes its own stretch of them.
      const Index full = layout.blocks % layout.bundles;
      const Index entry = width<Real> == 1 ? bundle :
          layout.blocks / layout.bundles * bundle + (bundle < full ? bundle : full) + block_lane;
      for (int k = 0; k < SurveyViews::count; ++k)
        views.partials(k, entry * views.mesh.chunks.per_block() + part) = result[k];
    }
  }
};

}  // namespace billow
