#pragma once

// Moves values between a state's layout and plain arrays.

#include "kernels/observe/observe.hpp"

namespace billow {

/// A place in a state's layout. A spare lane stands for the node that it repeats.
struct Slot {
  Node node;
  Index origin, offset;  ///< Of its block and of itself, in the state.
  Index index;           ///< In a plain [block][j][i] array.
  bool is_spare;
};

/// Visits one line of a block along x. Finding a block takes divisions, which are slow, so a line shares
/// them.
template <class Visit>
struct VisitLine {
  Layout layout;
  Visit visit;

  static Index count(const Layout& layout) { return layout.packs * layout.block_lanes * layout.rows; }

  BILLOW_INLINE void operator()(Index line) const {
    const auto j = static_cast<int>(line % layout.rows);
    const Index lane_block = line / layout.rows;
    const Index block = lane_block < layout.blocks ? lane_block : layout.blocks - 1;
    const Index origin = layout.origin(lane_block);
    const Index first = (block * layout.rows + j) * layout.nodes;
    for (int lane_i = 0; lane_i < layout.columns << layout.column_shift; ++lane_i) {
      const int i = lane_i < layout.nodes ? lane_i : layout.nodes - 1;
      visit(Slot{{block, i, j},
                 origin,
                 origin + layout.offset(lane_i, j),
                 first + i,
                 block != lane_block || i != lane_i});
    }
  }
};

/// Fills one component of `planes`, which are grouped as the state is, from a plain array.
struct ScatterComponent {
  Array<const double> field;
  Planes planes;
  int component, stored;

  BILLOW_INLINE void operator()(const Slot& slot) const {
    const Index group = planes.group;
    planes.at(slot.offset / (group * stored) * group + slot.offset % group, component) = field(slot.index);
  }
};

struct GatherComponent {
  Array<const double> state;
  Index shift;
  Array<double> field;

  BILLOW_INLINE void operator()(const Slot& slot) const {
    if (!slot.is_spare) field(slot.index) = state(slot.offset + shift);
  }
};

/// Writes one of the primitive variables, or a tracer, or with `component` −1 the vorticity, as a plain
/// array.
template <class Variables>
struct ExtractField {
  Observer<Variables> observer;
  int component;
  Array<double> field;

  BILLOW_INLINE void operator()(const Slot& slot) const {
    if (slot.is_spare) return;
    const auto primitives =
        to_compass(observer.mesh.template metric<double, Variables::dimension>(slot.offset),
                   observer.primitives(slot.offset));
    for (int k = 0; k < Variables::stored; ++k) {
      if (k == component) field(slot.index) = primitives[k];
    }
    if (component < 0) field(slot.index) = observer.vorticity(slot.node, slot.origin);
    if (component < Variables::stored) return;
    const Array<const double>& state = observer.state.values;
    field(slot.index) = concentration(state(slot.offset + component * observer.mesh.layout.variable_stride),
                                      state(slot.offset));
  }
};

/// Writes all primitive variables and tracers of a few nodes. Vectors stay Cartesian.
template <class Variables>
struct ProbeNodes {
  Variables equation;
  MeshViews mesh;
  Array<const double> state;
  Array<const Index> offsets;
  Array<double> values;  ///< [node][plane]

  BILLOW_INLINE void operator()(Index index) const {
    const Layout& layout = mesh.layout;
    const Index offset = offsets(index);
    const auto primitives = equation.primitives(mesh.load<double, Variables::stored>(state, offset));
    for (int k = 0; k < Variables::stored; ++k) values(index * layout.stored + k) = primitives[k];
    for (int k = Variables::stored; k < layout.stored; ++k)
      values(index * layout.stored + k) =
          concentration(state(offset + k * layout.variable_stride), state(offset));
  }
};

/// Turns primitive variables into the state, in place.
template <class Variables>
struct ConvertPrimitives {
  Variables equation;
  MeshViews mesh;
  Array<double> state;

  BILLOW_INLINE void operator()(const Slot& slot) const {
    const auto given = mesh.load<double, Variables::stored>(state, slot.offset);
    mesh.store(state, slot.offset,
               equation.state(from_compass(mesh.metric<double, Variables::dimension>(slot.offset), given)));
    for (int k = Variables::stored; k < mesh.layout.stored; ++k)
      state(slot.offset + k * mesh.layout.variable_stride) *= state(slot.offset);
  }
};

/// Writes the primitive variables of each node, a whole pack at a time.
template <class Variables, class Real>
struct FindPrimitives {
  Variables equation;
  MeshViews mesh;
  Planes state, primitives;

  BILLOW_INLINE void operator()(Index pack) const {
    Vec<Real, Variables::stored> node;
    for (int k = 0; k < node.size; ++k) node[k] = state.at<Real>(pack, k);
    for (int k = node.size; k < state.count; ++k)
      primitives.at<Real>(pack, k) = concentration(state.at<Real>(pack, k), node[0]);
    node = equation.primitives(node);
    if constexpr (Variables::dimension == on_sphere)
      node = to_compass(mesh.metric<Real, on_sphere>(state.place(pack * width<Real>, 0)), node);
    for (int k = 0; k < Variables::variables; ++k) primitives.at<Real>(pack, k) = node[k];
  }
};

}  // namespace billow
