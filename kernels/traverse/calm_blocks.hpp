#pragma once

// Most blocks of most flows are calm, and take θ = 1 at every face. That is the high-order scheme itself,
// which a lone thread finds at half the cost without the fluxes between nodes.

#include "kernels/scheme/limited_line.hpp"
#include "kernels/traverse/dg_rates.hpp"

namespace billow {

/// Raises the block's `is_restless` from 0 unless all of its lines are calm.
template <class Form, class Real, int Nodes, class Loops>
BILLOW_INLINE void find_unrest(const LimitedBlocks<Form, Real, Nodes>& kernel, const Loops& loops) {
  for_each_axis<Form::dimension>([&](auto axis) INLINED {
    loops.each(kernel.rows(), 1, [&](const auto& block, int index, int /*unused*/) INLINED {
      const LimitedLine<decltype(axis)::value, Form, Real, Nodes> line{{kernel, block, index}};
      const auto is_calm = line.unrest() < 0;
      if constexpr (TeamFor<Real>::is_alone) {
        *block.is_restless = is_calm ? *block.is_restless : splat<Real>(1);
      } else if (!is_calm) {
        raise_atomically(*block.is_restless, 1.0);
      }
    });
  });
}

/// Advances the calm lanes of a pack. It leaves the output of the others alone, since that may be a base.
template <class Form, class Real, int Nodes>
class CalmLanes {
  using Kernel = LimitedBlocks<Form, Real, Nodes>;
  using Values = typename Kernel::Values;
  static constexpr int variables = Form::variables;

 public:
  template <class Cursor>
  BILLOW_INLINE CalmLanes(const Kernel& kernel, Cursor& cursor)
      : kernel_(kernel),
        terms_(kernel, cursor, nodes_if_dg()),
        rates_(cursor.template take<Values>(nodes_if_dg() * kernel.rows())) {}

  BILLOW_INLINE void advance(const SoloTeam& team, const typename Kernel::Block& block) const {
    const Stage& stage = kernel_.stage;
    const Form& form = kernel_.form;
    terms_.find(team, block, [&](int i, int j, const Rate<Real, variables>& terms) INLINED {
      assign(rates_[i * kernel_.rows() + j],
             form.rate(kernel_.at(block.points, i, j), terms.split, terms.forcing));
    });
    const int count = kernel_.nodes() * kernel_.rows();
    for (int node = 0; stage.has_sources() && node < count; ++node)
      stage.add_sources(form, block.points[node], kernel_.slot(block.pack, 0, node), rates_[node]);
    const auto is_calm = kernel_.is_calm(block);
    for (int node = 0; node < count; ++node) {
      const Index offset = kernel_.slot(block.pack, 0, node);
      auto result = stage.mesh.template load<Real, variables>(stage.input.values, offset);
      accumulate(result, stage.step * inverse_volume(block.points[node]), refer_to<variables>(rates_[node]));
      stage.add_bases(offset, Values{result}, result, stage.base_count);
      const auto before = stage.mesh.template load<Real, variables>(stage.output, offset);
      for (int k = 0; k < variables; ++k) result[k] = is_calm ? result[k] : before[k];
      stage.mesh.store(stage.output, offset, result);
    }
    for (int node = 0; kernel_.limiting.all_calm(block.pack) == 0 && node < count; ++node)
      stage.mesh.store(kernel_.limiting.shares, kernel_.slot(block.pack, 0, node),
                       filled<Real, Form::dimension>(splat<Real>(1)));
  }

 private:
  /// Scratch is measured from the layout alone, which does not tell the operator.
  [[nodiscard]] BILLOW_INLINE int nodes_if_dg() const {
    return MayBeCalm<Form> && kernel_.nodes() <= highest_dg_degree + 1 ? int{kernel_.nodes()} : 0;
  }

  const Kernel& kernel_;
  DgRates<typename Kernel::Base, typename Kernel::Maxima> terms_;
  Values* rates_;  ///< 𝒥 · d(state)/dt
};

}  // namespace billow
