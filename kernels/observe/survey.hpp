#pragma once

#include "kernels/equations/concepts.hpp"
#include "kernels/observe/reduction.hpp"

namespace billow {

/// What a step needs to know of the state that it has just made.
struct Survey {
  enum Quantity {
    squared_error,
    limited_faces,
    sums,
    is_bad = sums,
    wave_rate,
    first_size,
    last_size,
    count
  };

  MeshViews mesh;
  Array<const double> state;
  /// For ssprk43's error estimate, the state before the step and the input of its last stage; or both empty.
  Array<const double> start, last_input;
  double rtol, atol;
  /// What atol is a share of: the largest first and last components before the step, and a speed too slow
  /// to matter, for a state that is 0.
  double first_before, last_before, least_speed;
  bool wants_wave_rate;
  /// The fastest diffusivity is the larger of `per_density`/ρ and `diffusivity`. It counts in the wave rate.
  double per_density, diffusivity;
  bool may_be_zero;             ///< A depth of 0 is admissible.
  Array<double> limited_count;  ///< [pack][lane], which the survey takes and resets; or empty.
  Partials partials;
};

template <class Variables, class Real>
struct SurveyChunk {
  static constexpr int variables = Variables::variables;

  Variables equation;
  Survey survey;
  Vec<double, variables> inverse_sizes;

  BILLOW_INLINE void operator()(Index index) const {
    const MeshViews& mesh = survey.mesh;
    const Index pack = index / mesh.chunks.per_block();
    const auto part = static_cast<int>(index % mesh.chunks.per_block());
    const Chunk chunk(mesh, part);
    Real error{};
    Real rate{};
    Real not_finite{};
    Vec<Real, 2> sizes{};
    Real least = splat<Real>(1);
    for (int column = chunk.first_column; column < chunk.end_column; ++column) {
      const Real inverse_weight = mesh.layout.column_shift > 0
                                      ? as<Real>(mesh.column_inverse_weights(column * width<Real>))
                                      : splat<Real>(mesh.column_inverse_weights(column));
      // The lanes past the end of a block hold no node, and what they do hold is not saved for a restart.
      const auto is_live = inverse_weight > 0;
      for (int j = chunk.first_row; j < chunk.end_row; ++j) {
        const Index offset = mesh.layout.slot(pack, column, j);
        const auto state = mesh.load<Real, Variables::stored>(survey.state, offset);
        mesh.prefetch<Real, variables>(survey.state, offset + lookahead);
        Real sum = state[0];
        for (int k = 1; k < variables; ++k) sum += state[k];
        not_finite += is_live ? 0 * sum : Real{};
        least = is_live ? min(equation.least_positive(state), least) : least;
        sizes[0] = is_live ? max(abs(state[0]), sizes[0]) : sizes[0];
        sizes[1] = is_live ? max(state[variables - 1], sizes[1]) : sizes[1];
        if (survey.start.size() > 0) error += is_live ? squared_error(state, offset) : Real{};
        if (survey.wants_wave_rate) {
          const Real down = splat<Real>(Variables::dimension > 1 ? 2 * mesh.row(1, j).lift : 0);
          const Real node_rate = rate_at(state, offset, inverse_weight, down);
          rate = is_live ? max(node_rate, rate) : rate;
        }
      }
    }
    const auto is_good = (not_finite == 0) & (survey.may_be_zero ? least >= 0 : least > 0);
    record(pack, part, error, is_good ? Real{} : splat<Real>(1), rate, sizes);
  }

  /// Σ λ/𝒥w + ν Σ (|a|/𝒥w)², from each axis' 1/w.
  template <int Stored>
  BILLOW_INLINE Real rate_at(const Vec<Real, Stored>& state, Index offset, Real across, Real down) const {
    const auto metric = survey.mesh.template metric<Real, Variables::dimension>(offset);
    const Real waves = wave_rate(equation.waves(state), metric, across, down);
    if (survey.per_density == 0 && survey.diffusivity == 0) return waves;
    Real fastest = splat<Real>(survey.diffusivity);
    if (survey.per_density > 0)
      fastest =
          max(survey.per_density * reciprocal(HasRoots<Variables> ? state[0] * state[0] : state[0]), fastest);
    across *= metric.normal[0].length * metric.inverse_volume;
    down *= metric.normal[1].length * metric.inverse_volume;
    return waves + fastest * (across * across + down * down);
  }

  static constexpr int lookahead = 512;

  /// The lower-order solution is 2 · last_input − start, and the error is half the distance to it.
  template <int Stored>
  BILLOW_INLINE Real squared_error(const Vec<Real, Stored>& state, Index offset) const {
    const auto start = survey.mesh.template load<Real, variables>(survey.start, offset);
    const auto last_input = survey.mesh.template load<Real, variables>(survey.last_input, offset);
    survey.mesh.template prefetch<Real, variables>(survey.start, offset + lookahead);
    survey.mesh.template prefetch<Real, variables>(survey.last_input, offset + lookahead);
    Vec<Real, variables> tolerance;
    for (int k = 0; k < variables; ++k)
      tolerance[k] = survey.atol + survey.rtol * inverse_sizes[k] * max(abs(start[k]), abs(state[k]));
    const auto inverse = reciprocals(tolerance);
    Real sum{};
    for (int k = 0; k < variables; ++k) {
      const Real error =
          ((state[k] - last_input[k]) - (last_input[k] - start[k])) * (inverse_sizes[k] * inverse[k]);
      sum += error * error;
    }
    return 0.25 * sum;
  }

  /// Each block gets its own results, whether it has one lane or all of them.
  BILLOW_INLINE void record(Index pack, int part, Real error, Real is_bad, Real rate,
                            const Vec<Real, 2>& sizes) const {
    const Layout& layout = survey.mesh.layout;
    const int lanes_per_block = width<Real> / layout.block_lanes;
    for (int block_lane = 0; block_lane < layout.block_lanes; ++block_lane) {
      const Index block = layout.block_in(pack, block_lane);
      if (block >= layout.blocks) break;
      Vec<double, Survey::count> result{};
      for (int index = block_lane; index < block_lane + lanes_per_block; ++index) {
        result[Survey::squared_error] += lane(error, index);
        result[Survey::is_bad] = max(lane(is_bad, index), result[Survey::is_bad]);
        result[Survey::wave_rate] = max(lane(rate, index), result[Survey::wave_rate]);
        for (int k = 0; k < 2; ++k)
          result[Survey::first_size + k] = max(lane(sizes[k], index), result[Survey::first_size + k]);
      }
      if (part == 0 && survey.limited_count.size() > 0) {
        double& limited = survey.limited_count(pack * layout.block_lanes + block_lane);
        result[Survey::limited_faces] = limited;
        limited = 0;
      }
      // Pack by pack, so that each thread writes its own stretch of the results.
      const Index place = layout.blocks / layout.packs * pack +
                          (pack < layout.blocks % layout.packs ? pack : layout.blocks % layout.packs) +
                          block_lane;
      for (int k = 0; k < Survey::count; ++k)
        survey.partials(k, place * survey.mesh.chunks.per_block() + part) = result[k];
    }
  }
};

}  // namespace billow
