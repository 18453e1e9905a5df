#pragma once

// The limited scheme for water on a bed that may run dry. It blends the operator, where limiter/ blends
// fluxes. Along a line, each face between two nodes has a factor θ, which is 1 in smooth flow and 0 at a
// shore. Θ is the product of θ over some faces. The rate has three parts:
//
//   pairs    the split form as a sum over pairs of nodes, each times Θ of the faces between the two;
//   squares  the dissipation as a sum over windows of nodes, each times Θ of the faces within it;
//   faces    a first-order flux through each face, times 1 − θ. Between blocks θ is 0.
//
// For any θ, pairs keep the energy and the other two only lose it, mass is conserved, and a lake stays at
// rest. docs/shores.md has the formulas.
//
//   water_node.hpp   what is found at a node
//   face_flux.hpp    the first-order flux, and the push on a film
//   blending.hpp     θ
//   shore_line.hpp   the steps along one line
//   node_update.hpp  the output of a node
//   dry_land.hpp     the blocks that are passed over
//   stage.hpp        a block's way through its lines, on a CPU and on a GPU

#include "kernels/method/stage.hpp"

namespace billow {

/// The operator as pairs and windows. Neither depends on the size of a block.
struct ShoreOperator {
  /// A node is paired with so many nodes before it and after it.
  struct Partners {
    int behind, ahead;
  };

  int reach;  ///< No pair is further apart.
  int span;   ///< A window has so many nodes. One starts at each place that leaves room for it.
  Array<const Partners> partners;
  Array<const double> pairs;    ///< These are the entries of Q, as [first place][distance − 1].
  Array<const double> pattern;  ///< These are a window's v, scaled so that Σ|v| = 1.
  Array<const double> weights;  ///< −S/2, times the scheme's strength, is the sum of each weight times vvᵀ.
};

/// What a stage with shores has beyond a Stage.
struct ShoreViews {
  ShoreOperator sbp;
  double bore_gain;    ///< A bore takes its full effect on θ from a steepness of one over this.
  double least_speed;  ///< This is the speed of a wave that passes one node in the whole run.
  /// This counts the faces with θ < 1 inside blocks, as [bundle][lane]. Each of such a face's two nodes adds
  /// ½, if it is wet. If it is empty, nothing is counted.
  Array<double> limited_faces;
  /// While a block is being advanced, this has 1 at the nodes that must be first order. Otherwise it is 0.
  FieldView troubled;
};

}  // namespace billow
