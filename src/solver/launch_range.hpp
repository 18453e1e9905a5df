#pragma once

#include "kernels/observe/transfer.hpp"
#include "kernels/traverse/sites.hpp"
#include "kernels/traverse/team.hpp"
#include "src/solver/host_launch.hpp"

namespace billow {

template <class Kernel>
void launch_range(const char* label, Index count, const Kernel& kernel) {
#if BILLOW_GPU
  // Without bounds a GPU kernel must fit 1024 threads to a team, and spills to do so.
  using Policy = Kokkos::RangePolicy<Kokkos::IndexType<Index>, Kokkos::LaunchBounds<largest_team, 1>>;
  Kokkos::parallel_for(label, Policy(0, count), kernel);
#else
  HostRange(kernel, count).launch(label);
#endif
}

/// Calls visit(Slot) for every place of a layout.
template <class Visit>
void launch_nodes(const char* label, const Layout& layout, const Visit& visit) {
  launch_range(label, VisitLine<Visit>::count(layout), VisitLine<Visit>{layout, visit});
}

template <class Real, class Body>
void launch_sites(const char* label, const MeshViews& mesh, const Body& body) {
  launch_range(label, EachSite<Real, Body>::count(mesh), EachSite<Real, Body>{mesh, body});
}

}  // namespace billow
