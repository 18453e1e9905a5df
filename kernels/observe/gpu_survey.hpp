#pragma once

#include "kernels/observe/survey.hpp"

namespace billow {

/// A GPU's team surveys some pieces of blocks, with a node for each thread. The errors are summed piece by
/// piece, in a fixed order. The team's maxima go to each of its pieces.
template <class Variables>
struct GpuSurvey {
  using Nodes = NodeSurvey<Variables, double>;
  static constexpr int threads_at_once = 640;

  Nodes survey;
  int per_block, piece_nodes;  ///< A block has so many pieces, of at most so many nodes.
  int per_team;

  /// Returns where the scratch memory keeps the error of one of the team's nodes. The gaps put the pieces in
  /// different banks.
  BILLOW_INLINE static int slot(int node) { return node + node / 16; }
  /// Returns the position of a piece's first node. The pieces follow each other without gaps.
  [[nodiscard]] BILLOW_INLINE Index start_of(Index piece) const {
    return piece / per_block * survey.views.mesh.layout.bundle_stride + piece % per_block * piece_nodes;
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* errors) const {
    const SurveyViews& views = survey.views;
    const Layout& layout = views.mesh.layout;
    const Index first = task * per_team;
    const Index left = views.partials.entries - first;
    const int pieces = left < per_team ? static_cast<int>(left) : per_team;
    const Index start = start_of(first);
    const auto first_node = static_cast<unsigned>(start % layout.bundle_stride);

    typename Nodes::Findings found;
    team.for_each(Constant<1>{}, static_cast<int>(start_of(first + pieces) - start),
                  [&](int /*unused*/, int k) INLINED {
                    const auto state = survey.load(start + k);
                    if (views.wants_wave_rate) {
                      const unsigned line = (first_node + k) / layout.nodes;
                      const double along_x =
                          views.mesh.sbp.column_inverse_weights[first_node + k - line * layout.nodes];
                      const auto inverse_weights =
                          survey.inverse_weights_at(along_x, static_cast<int>(line % layout.rows));
                      found.rate = max(survey.rate_at(state, start + k, inverse_weights), found.rate);
                    }
                    found.error = 0;
                    survey.include(found, state, start + k, true);
                    errors[slot(k)] = found.error;
                  });

    Vec<double, SurveyViews::count> largest{};
    largest[SurveyViews::is_bad] = team.largest(survey.is_bad(found));
    largest[SurveyViews::wave_rate] = team.largest(found.rate);
    for (int k = 0; k < 2; ++k) largest[SurveyViews::first_magnitude + k] = team.largest(found.magnitudes[k]);
    team.barrier();
    team.for_each(Constant<1>{}, pieces, [&](int /*unused*/, int piece) INLINED {
      auto result = largest;
      const auto end = static_cast<int>(start_of(first + piece + 1) - start);
      for (auto k = static_cast<int>(start_of(first + piece) - start); k < end; ++k)
        result[SurveyViews::squared_error] += errors[slot(k)];
      const Index block = (first + piece) / per_block;
      if ((first + piece) % per_block == 0) views.take_from_terms(result, block, block);
      for (int k = 0; k < SurveyViews::count; ++k) views.partials(k, first + piece) = result[k];
    });
  }
};

}  // namespace billow
