#pragma once

#include "kernels/observe/survey.hpp"

namespace billow {

/// A GPU's team surveys some pieces of blocks, with a node for each thread. Then a thread takes one quantity
/// of one piece from scratch memory, in a fixed order.
template <class Variables>
struct GpuSurvey {
  using Nodes = NodeSurvey<Variables, double>;
  static constexpr int threads_at_once = 768, team_nodes = 128;
  /// The gaps put the pieces, and the quantities, in different banks.
  static constexpr int row_stride = team_nodes + team_nodes / 16,
                       scratch_size = SurveyViews::count * row_stride;

  Nodes survey;
  int per_block, piece_nodes;  ///< A block has so many pieces, of at most so many nodes.

  [[nodiscard]] BILLOW_INLINE int per_team() const { return team_nodes / piece_nodes; }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const SurveyViews& views = survey.views;
    const Layout& layout = views.mesh.layout;
    const Index first = task * per_team();
    const Index left = views.partials.entries - first;
    const int pieces = left < per_team() ? static_cast<int>(left) : per_team();
    // Pieces and nodes are counted from the start of the first block, so that 32 bits hold them.
    const Index first_block = first / per_block;
    const auto first_piece = static_cast<unsigned>(first - first_block * per_block);
    const auto start_of = [&](unsigned piece) INLINED {
      return piece / per_block * static_cast<unsigned>(layout.bundle_stride) +
             piece % per_block * piece_nodes;
    };
    const unsigned first_node = first_piece * piece_nodes;
    const auto found_at = [&](int quantity, unsigned k)
                              INLINED -> double& { return memory[quantity * row_stride + k + k / 16]; };

    team.for_each(Constant<1>{}, start_of(first_piece + pieces) - first_node,
                  [&](int /*unused*/, int k) INLINED {
                    const auto found = survey_node(first_block * layout.bundle_stride, first_node + k);
                    for (int quantity = 0; quantity < SurveyViews::count; ++quantity)
                      found_at(quantity, k) = found[quantity];
                  });
    team.barrier();
    team.for_each(pieces, Constant<SurveyViews::count>{}, [&](int piece, int quantity) INLINED {
      const unsigned number = first_piece + piece;
      const unsigned end = start_of(number + 1) - first_node;
      const Index block = first_block + number / per_block;
      double result = number % per_block == 0 ? views.take_from_terms(quantity, block, block) : 0;
      for (unsigned k = start_of(number) - first_node; k < end; ++k)
        result = SurveyViews::combine(quantity, found_at(quantity, k), result);
      views.partials(quantity, first + piece) = result;
    });
  }

  /// Returns the quantities of a node, which is counted from a block's origin on.
  [[nodiscard]] BILLOW_INLINE Vec<double, SurveyViews::count> survey_node(Index origin, unsigned node) const {
    const MeshViews& mesh = survey.views.mesh;
    const auto state = survey.load(origin + node);
    typename Nodes::Findings found;
    survey.include(found, state, origin + node, true);
    if (survey.views.wants_wave_rate) {
      const unsigned line = node / mesh.layout.nodes;
      const auto inverse_weights =
          survey.inverse_weights_at(mesh.sbp.column_inverse_weights[node - line * mesh.layout.nodes],
                                    static_cast<int>(line % mesh.layout.rows));
      survey.include_rates(found, state, origin + node, inverse_weights, true);
    }
    return survey.quantities(found);
  }
};

}  // namespace billow
