#pragma once

// A block's dissipation and diffusion are as strong as its heaviest fluid makes them, and act on its lightest
// too. These two kernels find the largest ratio of the two, which a step must allow for where there are
// tracers or a kinematic viscosity.

#include "kernels/physics/flow.hpp"
#include "kernels/traversal/tally.hpp"

namespace billow {

struct ContrastViews {
  /// The kernels raise these maxima of the state's entry for the mass.
  enum Quantity { heaviest, negated_lightest, ratio, count };

  MeshViews mesh;
  FieldWithHalo state;
  Partials partials;
};

/// Finds the lightest fluid of each chunk, and the heaviest of the chunk and its neighbours' traces.
template <int Axes, class Real>
struct WeighChunks {
  ContrastViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const TallyChunk<Axes, Real> chunk{views.mesh, index};
    Real heaviest{};
    Real lightest = splat<Real>(HUGE_VAL);
    chunk.for_each_site([&](const Site<Axes, Real>& site, Real weight) INLINED {
      const Real own = site.at(views.state.own, mass);
      Real most = own;
      for_each_axis<Axes>([&](auto axis) INLINED {
        site.template for_each_end<decltype(axis)::value>([&](Real /*lift*/, int face) INLINED {
          most = max(site.template across<1>(views.state, mass, face)[0], most);
        });
      });
      heaviest = weight > 0 ? max(most, heaviest) : heaviest;
      lightest = weight > 0 ? min(own, lightest) : lightest;
    });
    chunk.raise(views.partials, ContrastViews::heaviest, heaviest);
    chunk.raise(views.partials, ContrastViews::negated_lightest, -lightest);
  }
};

/// Joins the chunks of one block, and its lanes if it has several. It is called for each block.
struct CompareChunks {
  ContrastViews views;

  BILLOW_INLINE void operator()(Index block) const {
    const Layout& layout = views.mesh.layout;
    const int chunks = views.mesh.chunks.per_block();
    const Index lanes = layout.lanes();
    const Index first = block % layout.bundles * chunks * lanes + block / layout.bundles;
    double heaviest = 0;
    double lightest = HUGE_VAL;
    for (int chunk = 0; chunk < chunks; ++chunk) {
      for (int k = 0; k < 1 << layout.column_shift; ++k) {
        heaviest = max(views.partials(ContrastViews::heaviest, first + chunk * lanes + k), heaviest);
        lightest = min(-views.partials(ContrastViews::negated_lightest, first + chunk * lanes + k), lightest);
      }
    }
    views.partials(ContrastViews::ratio, first) = heaviest * reciprocal(lightest);
  }
};

}  // namespace billow
