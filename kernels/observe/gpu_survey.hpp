#pragma once

#include "kernels/observe/survey.hpp"

namespace billow {

/// A GPU's team surveys some pieces of blocks, with a node for each thread. The errors are summed piece by
/// piece, in a fixed order. The team's maxima go to each of its pieces.
template <class Variables>
struct GpuSurvey {
  using Nodes = NodeSurvey<Variables, double>;
  static constexpr int threads_at_once = 768;

  Nodes survey;
  int per_block, piece_nodes;  ///< A block has so many pieces, of at most so many nodes.
  int per_team;

  /// Returns how far apart the scratch memory keeps the errors of two pieces.
  [[nodiscard]] BILLOW_INLINE int spacing() const { return piece_nodes | 1; }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* errors) const {
    const SurveyViews& views = survey.views;
    const Layout& layout = views.mesh.layout;
    const Index first = task * per_team;
    const Index left = views.partials.entries - first;
    const int pieces = left < per_team ? static_cast<int>(left) : per_team;
    const Index first_block = first / per_block;
    const auto first_piece = static_cast<unsigned>(first % per_block);

    typename Nodes::Findings found;
    team.for_each(piece_nodes, pieces, [&](int k, int piece) INLINED {
      const unsigned node = (first_piece + piece) % per_block * piece_nodes + k;
      const Index block = first_block + (first_piece + piece) / per_block;
      found.error = 0;
      if (node < layout.bundle_stride) {
        survey.include(found, block * layout.bundle_stride + node, views.mesh.sbp.column_inverse_weights[node % layout.nodes],
                       static_cast<int>(node / layout.nodes));
      }
      errors[piece * spacing() + k] = found.error;
    });

    Vec<double, SurveyViews::count> largest{};
    largest[SurveyViews::is_bad] = team.largest(survey.is_bad(found));
    largest[SurveyViews::wave_rate] = team.largest(found.rate);
    for (int k = 0; k < 2; ++k) largest[SurveyViews::first_magnitude + k] = team.largest(found.magnitudes[k]);
    team.barrier();
    team.for_each(pieces, Constant<1>{}, [&](int piece, int /*unused*/) INLINED {
      auto result = largest;
      for (int k = 0; k < piece_nodes; ++k) result[SurveyViews::squared_error] += errors[piece * spacing() + k];
      const Index block = first_block + (first_piece + piece) / per_block;
      if ((first_piece + piece) % per_block == 0) views.take_from_terms(result, block, block);
      for (int k = 0; k < SurveyViews::count; ++k) views.partials(k, first + piece) = result[k];
    });
  }
};

}  // namespace billow
