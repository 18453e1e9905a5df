#pragma once

// Binds an entry of the table of kernels to a kernel, and to one of the ways to go over the mesh.

#include "src/space/device/launch.hpp"
#include "src/space/kernels/kernels.hpp"

#if BILLOW_GPU
#include "src/space/device/launch_teams.hpp"
#endif

namespace billow {

/// A kernel is its views, after the form or the equation that it needs, if any.
template <class Kernel, class Views>
Kernel make_kernel([[maybe_unused]] const EquationSettings& settings, const Views& views) {
  if constexpr (requires { &Kernel::form; }) {
    return {decltype(Kernel::form)(settings), views};
  } else if constexpr (requires { &Kernel::equation; }) {
    return {decltype(Kernel::equation)(settings), views};
  } else {
    return Kernel{views};
  }
}

/// The kernel is called with each index below a count that the caller gives.
template <class Kernel>
struct OverIndices {
  template <class Views>
  static void start(const char* label, LaunchContext& context, const Views& views, Index count) {
    launch_range(label, count, make_kernel<Kernel>(context.settings, views));
  }
};

/// The kernel is called with the index of each node on a boundary.
template <class Kernel>
struct OverBoundaries {
  template <class Views>
  static void start(const char* label, LaunchContext& context, const Views& views) {
    launch_range(label, views.boundary.nodes(), make_kernel<Kernel>(context.settings, views));
  }
};

/// The kernel is called with the index of each chunk of each bundle.
template <class Kernel>
struct OverChunks {
  template <class Views>
  static void start(const char* label, LaunchContext& context, const Views& views) {
    const MeshViews& mesh = mesh_views_of(views);
    launch_range(label, tally_chunks(mesh.layout, mesh.chunks), make_kernel<Kernel>(context.settings, views));
  }
};

/// The kernel is called with each Site.
template <int Axes, class Real, class Kernel>
struct OverSites {
  template <class Views>
  static void start(const char* label, LaunchContext& context, const Views& views) {
    const EachSite<Axes, Real, Kernel> each{make_kernel<Kernel>(context.settings, views)};
    launch_range(label, each.count(), each);
  }
};

/// The kernel is called with each FieldSlot.
template <class Kernel>
struct OverPositions {
  template <class Views>
  static void start(const char* label, LaunchContext& context, const Views& views) {
    const EachPosition<Kernel> each{make_kernel<Kernel>(context.settings, views)};
    launch_range(label, each.count(), each);
  }
};

/// Sets an entry of the table. Profilers show the label.
template <class Way, class Views, class... Count>
void bind(Kernels& kernels, Launch<Views, Count...>& entry, const char* label) {
  entry = {label, &kernels.context, Way::start};
}

/// Binds the kernels that depend on no equation. Their source is compiled once, for all equations.
template <class Space, class Real>
void bind_shared(Kernels& kernels);

}  // namespace billow
