#pragma once

#include "kernels/traverse/limited_block.hpp"

namespace billow {

/// Whether any water is in the blocks of a task, or can reach them in this stage.
template <class Kernel>
BILLOW_INLINE bool may_get_wet(const Kernel& kernel, const typename Kernel::Team& team, Index task) {
  using Real = typename Kernel::Real;
  const Stage& stage = kernel.stage;
  const auto first_of = [&](const Array<const double>& state, Index offset)
                            INLINED { return as<Real>(state(offset)); };
  if (any(first_of(stage.input.values, kernel.slot(stage.pack(task, 0), 0, 0)) != 0)) return true;

  Real water{};
  team.for_each(stage.packs_in(task), kernel.nodes(), int{kernel.rows()},
                [&](int block, int i, int j) INLINED {
                  const Index offset = kernel.slot(stage.pack(task, block), i, j);
                  water += abs(first_of(stage.input.values, offset));
                  if (stage.base_count > 0) water += first_of(stage.bases[0], offset);
                  if (stage.source.size() > 0)
                    water += first_of(stage.source, offset) <= 0 ? Real{} : splat<Real>(1);
                });
  team.for_each(
      stage.packs_in(task), kernel.rows(), stage.mesh.sides, [&](int block, int k, int side) INLINED {
        water += abs(stage.input.template twins<Real, 1>(stage.mesh, stage.pack(task, block), side, k)[0]);
      });
  return team.largest(water == 0 ? Real{} : splat<Real>(1)) > 0;
}

/// If not, this writes what the stage would, which is 0.
template <class Kernel>
BILLOW_INLINE bool passes_over_dry_land(const Kernel& kernel, const typename Kernel::Team& team, Index task) {
  const Stage& stage = kernel.stage;
  const bool is_idle = !may_get_wet(kernel, team, task);
  team.for_each(stage.packs_in(task), 1, 1, [&](int block, int /*i*/, int /*j*/) INLINED {
    kernel.limiting.idle(stage.pack(task, block)) = is_idle ? 1 : 0;
  });
  if (!is_idle) return false;
  team.for_each(
      stage.packs_in(task), kernel.nodes(), int{kernel.rows()}, [&](int block, int i, int j) INLINED {
        stage.mesh.store(stage.output, kernel.slot(stage.pack(task, block), i, j), typename Kernel::Values{});
      });
  return true;
}

}  // namespace billow
