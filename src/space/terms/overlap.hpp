#pragma once

#include <algorithm>
#include <span>

#include "src/space/device/device.hpp"
#include "src/space/halo.hpp"

namespace billow {

/// Returns into how many launches the interior is cut while messages travel. A GPU's host waits in MPI
/// meanwhile. A CPU has to stop now and then to let them move, but each launch must be long beside its own
/// cost.
inline std::size_t interior_launches(std::span<Halo* const> halos, const Layout& layout, std::size_t items) {
  constexpr std::size_t most_launches = 8;
  constexpr int nodes_of_a_large_block = 200;
  if (device_is_gpu() || std::ranges::none_of(halos, &Halo::is_under_way)) return 1;
  const std::size_t items_per_thread = layout.nodes * layout.rows < nodes_of_a_large_block ? 128 : 4;
  return std::clamp<std::size_t>(items / (device_threads() * items_per_thread), 1, most_launches);
}

/// Runs a kernel on the interior while the messages of some halos travel, and on the rest once they are in.
template <class Views>
void overlap(const std::vector<Halo*>& halos, const DeviceMesh::Pass& pass, const Launch<Views>& kernel,
             Views views) {
  const std::size_t items = pass.interior.items.size();
  const std::size_t launches = interior_launches(halos, views.stage.mesh.layout, items);
  views.work = pass.interior;
  for (std::size_t k = 0; k < launches; ++k) {
    for (Halo* halo : halos) {
      if (k > 0 && halo->is_under_way()) halo->make_progress();
    }
    const std::size_t first = k * items / launches;
    views.work.items = pass.interior.items.subspan(first, (k + 1) * items / launches - first);
    kernel(views);
  }
  for (Halo* halo : halos) halo->finish();
  views.work = pass.outer;
  kernel(views);
}

}  // namespace billow
