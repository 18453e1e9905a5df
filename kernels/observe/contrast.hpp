#pragma once

// A block's dissipation and diffusion are as strong as its heaviest fluid makes them, and act on its lightest
// too. These two kernels find the largest ratio of the two, which a step for tracers must allow for.

#include "kernels/observe/tally.hpp"

namespace billow {

/// The maxima that the kernels raise, of the state's first component.
struct Contrast {
  enum Quantity { heaviest, negated_lightest, ratio, count };
};

/// Finds the lightest fluid of each chunk, and the heaviest of the chunk and its twins.
template <class Real>
struct WeighChunks {
  MeshViews mesh;
  StateWithGhosts state;
  Partials partials;

  BILLOW_INLINE void operator()(Index index) const {
    const TallyChunk<Real> chunk{mesh, index};
    Real heaviest{};
    Real lightest = splat<Real>(HUGE_VAL);
    chunk.each_site([&](const Site<Real>& site, Real weight) INLINED {
      const Real own = site.at(state.values, 0);
      Real most = own;
      const auto include = [&](Real /*lift*/, int side)
                               INLINED { most = max(site.template twins<1>(state, 0, side)[0], most); };
      site.template ends<0>(include);
      if (mesh.sides > 2) site.template ends<1>(include);
      heaviest = weight > 0 ? max(most, heaviest) : heaviest;
      lightest = weight > 0 ? min(own, lightest) : lightest;
    });
    chunk.raise(partials, Contrast::heaviest, heaviest);
    chunk.raise(partials, Contrast::negated_lightest, -lightest);
  }
};

/// Joins the chunks of one block, and its lanes if it has several.
struct CompareChunks {
  Layout layout;
  int chunks_per_block;
  Partials partials;

  BILLOW_INLINE void operator()(Index block) const {
    const int own_lanes = 1 << layout.column_shift;
    const Index lanes = Index{layout.block_lanes} * own_lanes;
    const Index first = block % layout.packs * chunks_per_block * lanes + block / layout.packs;
    double heaviest = 0;
    double lightest = HUGE_VAL;
    for (int chunk = 0; chunk < chunks_per_block; ++chunk) {
      for (int k = 0; k < own_lanes; ++k) {
        heaviest = max(partials(Contrast::heaviest, first + chunk * lanes + k), heaviest);
        lightest = min(-partials(Contrast::negated_lightest, first + chunk * lanes + k), lightest);
      }
    }
    partials(Contrast::ratio, first) = heaviest * reciprocal(lightest);
  }
};

}  // namespace billow
