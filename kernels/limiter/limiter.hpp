#pragma once

// The limiter takes a forward-Euler stage as a blend of two fluxes through the faces of subcells, after Hu,
// Adams and Shu (2013) and Lin, Chan and Tomas (2023). Each node has a subcell as wide as its quadrature
// weight. Each face between two subcells passes
//
//     Φᴸ + θ (Φ − Φᴸ)
//
// The high-order flux Φ gives the scheme of method/scheme.hpp. The low-order flux Φᴸ keeps the state
// admissible. The blending factor θ is the largest that keeps both of the face's nodes within their bounds.
//
// A block goes through these steps. The files have their arithmetic, for one node or one line.
//
//   1. start_low_order     node_update.hpp      The low-order update Uᴸ starts as the state, with the forces.
//   2. couple              interfaces.hpp       Both fluxes are found at the block's faces,
//   3. find_subcell_fluxes subcell_fluxes.hpp   and between its nodes. Φᴸ is added to Uᴸ.
//   4. detect_shocks       shock_detection.hpp  A smoothness indicator says where the bounds are local.
//   5. finish_low_order    node_update.hpp      The sources are added to Uᴸ.
//   6. limit_faces         bounds.hpp           Each node lowers its faces' θ to keep within its bounds.
//   7. blend               node_update.hpp      The output is Uᴸ plus θ (Φ − Φᴸ) of each face.
//   8. reconcile           interfaces.hpp       At last, two blocks that meet agree on the smaller θ.
//
// limited_block.hpp has the values that the steps hand on. cpu/ and gpu/ have the two ways through a block,
// and tracers/ has the limiter of tracers. Water has a scheme of its own, in kernels/shores/.

#include "kernels/core/atomics.hpp"
#include "kernels/method/stage.hpp"
#include "kernels/physics/limiting.hpp"
#include "kernels/storage/partials.hpp"

namespace billow {

/// A list of bundles that a GPU's threads make, in no order.
struct BundleList {
  Array<Index> room;
  Array<Word> count;  ///< This has one value, which must start at 0.

  BILLOW_INLINE void append(Index bundle) const { room[add_atomically(count[0], 1)] = bundle; }
  [[nodiscard]] BILLOW_INLINE Array<const Index> items() const { return {room.data(), count[0]}; }
};

/// What a limited stage has beyond a Stage.
struct LimiterViews {
  bool bounds_shocks;  ///< Rough nodes get local bounds. Otherwise only admissibility is kept.
  double least_speed;  ///< This is the speed of a wave that passes one node in the whole run.
  /// Curved blocks have the normal of the face between each node and the next, as [axis][component].
  FieldView subcell_normals;
  /// This counts the faces with θ < 1, as [bundle][lane]. Each of such a face's two nodes adds ½.
  Array<double> limited_faces;
  /// A stage leaves 1 here for each bundle that it has found calm, so that all its θ are 1.
  Array<int> calm_bundles;
  BundleList rough;  ///< A GPU lists the others here.
  /// A stage of finite differences raises CappedMaxima::excess() here, in the first entry of each bundle. It
  /// may be empty.
  Partials excess{};
};

/// In 1D a block has too few nodes for the search to pay. A calm block skips what blend() does for a
/// sphere, so forms on one find none.
template <class Form>
constexpr bool finds_calm_blocks = (axes_of<Form> != 1) && !Form::Space::is_sphere
                                   && Form::limiter.finds_calm_blocks;

/// Notes a flux of mass for the tracers, if there are any.
template <class Real>
BILLOW_INLINE void note_mass_flux(const Stage& stage, int axis, Index position, int plane, Real flux) {
  if (stage.mass_fluxes.is_present()) stage.mass_fluxes.at<Real>(axis, position, plane) = flux;
}

}  // namespace billow
