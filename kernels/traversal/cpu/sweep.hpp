#pragma once

// How a CPU thread takes bundles of whole blocks. At degree 3 the neighbours' traces have as many nodes as
// the block itself, and Points are the dearest part of a stage. So the thread evaluates each bundle some
// steps before it advances it, and keeps it for as many after. The list of work is in an order in which most
// neighbours are that near, and their traces need not be evaluated again.

#include "kernels/traversal/cpu/evaluate.hpp"

namespace billow {

/// The evaluated trace of the neighbour across one face.
template <class Evaluated>
struct NeighbourTrace {
  const typename Evaluated::Element* points;
  Vec<int, 2> strides;  ///< These are for a line's fast and slow index.
  const typename Evaluated::Maxima::AtEnd* ends;
};

/// A bundle that is ready to be advanced.
template <class Form, class Real, class Maxima>
struct ReadyBundle {
  using Evaluated = EvaluatedBlock<Form, Real, Maxima>;

  Evaluated own;
  Index bundle;
  Index next_advanced, next_evaluated;  ///< These are the bundles to prefetch.
  BlockShape shape;
  Vec<NeighbourTrace<Evaluated>, Evaluated::faces> neighbours;

  /// These two return the Point, and its dissipation, across the interface at one end of a line.
  [[nodiscard]] BILLOW_INLINE const auto& point_across(int face, int line) const {
    return point_of(neighbours[face], line);
  }
  [[nodiscard]] BILLOW_INLINE const auto& dissipation_across(int face, int line) const {
    return neighbours[face].ends[line * Evaluated::faces];
  }

  [[nodiscard]] BILLOW_INLINE const auto& point_of(const NeighbourTrace<Evaluated>& trace, int line) const {
    const BlockShape block{axes_of<Form>, shape.nodes};
    return trace
        .points[block.fast_index(line) * trace.strides[0] + block.slow_index(line) * trace.strides[1]];
  }
};

template <class Frame, class Maxima>
using ReadyBlock = ReadyBundle<typename Frame::Form, typename Frame::Real, Maxima>;

template <class Frame, class Maxima>
class Sweep {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Evaluated = EvaluatedBlock<Form, Real, Maxima>;
  using State = Vec<Real, Form::stored>;
  static constexpr int faces = Evaluated::faces;

 public:
  using Block = ReadyBlock<Frame, Maxima>;

  template <class Cursor>
  BILLOW_INLINE Sweep(const Frame& frame, Cursor& cursor) : frame_(frame) {
    for (int slot = 0; slot <= 2 * frame.stage.mesh.layout.look_ahead; ++slot)
      ring_[slot] = Evaluated::lay_out(cursor, Index{frame.kept_columns()} * frame.rows(), frame.rows());
    for (int face = 0; face < faces; ++face)
      spare_[face] = Evaluated::lay_out(cursor, frame.rows(), frame.rows());
    states_ = cursor.template take<State>(frame.rows());
  }

  /// Calls advance(Block) for each of the items of the work from `begin` to `end`.
  template <class Advance>
  BILLOW_INLINE void run(const Work& work, Index begin, Index end, const Advance& advance) const {
    const int ahead = frame_.stage.mesh.layout.look_ahead;
    const auto bundle_at = [&](Index step) INLINED { return work.items[step < end ? step : end - 1]; };
    Vec<bool, 2 * longest_look_ahead + 1> is_evaluated{};
    int here = 0;  // This slot of the ring has the bundle of the present step.
    const auto slot = [&](int later) INLINED {
      const int sum = here + later;
      return sum < 0 ? sum + 2 * ahead + 1 : (sum > 2 * ahead ? sum - 2 * ahead - 1 : sum);
    };
    for (Index step = begin - ahead; step < end; ++step, here = here == 2 * ahead ? 0 : here + 1) {
      is_evaluated[slot(ahead)] = step + ahead < end;
      if (is_evaluated[slot(ahead)])
        evaluate(work.items[step + ahead], ring_[slot(ahead)], bundle_at(step < begin ? begin : step + 1));
      if (!is_evaluated[here]) continue;

      Block block{ring_[here],         work.items[step],
                  bundle_at(step + 1), bundle_at(step + ahead + 1),
                  frame_.shape(),      {}};
      for (int face = 0; face < faces; ++face) {
        const int later = ahead == 0 ? 0 : work.steps_to_neighbour[block.bundle * faces + face];
        const bool is_kept = later != 0 && is_evaluated[slot(later)];
        if (is_kept) block.neighbours[face] = trace_of(ring_[slot(later)], face ^ 1);
        if (!is_kept || !have_one_normal(block, face))
          block.neighbours[face] = evaluate_trace(block.bundle, face);
      }
      advance(block);
    }
  }

  /// Finds the Points of some rows of a column. The rows run on into the next columns if the block is kept
  /// whole.
  BILLOW_INLINE void find_rows(Index bundle, int column, const Stretch& rows,
                               typename Evaluated::Element* points) const {
    const MeshViews& mesh = frame_.stage.mesh;
    const FieldView& input = frame_.stage.input.own;
    const Index position = frame_.position(bundle, {column, rows.begin});
    const Index next_column = frame_.is_kept_whole() ? 0 : mesh.layout.column_stride * input.position_stride;
    find_points<Real>(frame_.form, mesh,
                      {input.address<Real>(position), width<Real> * input.position_stride, position,
                       width<Real>, rows.size(), next_column},
                      points);
  }

 private:
  /// A block that is too wide to keep gets its maxima here, and its Points again as they are needed.
  BILLOW_INLINE void evaluate(Index bundle, const Evaluated& own, Index next_advanced) const {
    // The Points of so few rows in all columns stay in the first-level cache.
    constexpr int most_cached_rows = 20;
    const Stage& stage = frame_.stage;
    const int columns = frame_.nodes();
    const int at_once = frame_.rows() <= most_cached_rows ? columns : 1;
    const Index next = frame_.position(next_advanced, {0, 0});
    const Upcoming upcoming{{stage.output.address<Real>(next),
                             stage.base_count > 0 ? stage.bases[0].address<Real>(next) : nullptr},
                            width<Real> * stage.output.position_stride};
    for (int i = 0; i < columns; i += at_once) {
      auto* points = &frame_.at(own.points, {frame_.is_kept_whole() ? i : 0, 0});
      find_rows(bundle, i, {0, at_once * frame_.rows()}, points);
      find_dissipation(frame_.form, Evaluated{points, own.ends, own.maxima}, columns, {i, i + at_once},
                       frame_.rows(), at_once == columns ? upcoming : Upcoming{});
    }
  }

  [[nodiscard]] BILLOW_INLINE NeighbourTrace<Evaluated> trace_of(const Evaluated& block, int face) const {
    const int axis = face / 2;
    const int nodes = frame_.nodes();
    return {&frame_.at(block.points, frame_.shape().end_of(axis, face % 2, 0)),
            {axis == 0 ? 1 : frame_.rows(), axis == 2 ? 1 : nodes},
            &block.end_of(face, 0)};
  }

  /// A neighbour's trace takes the metric of the node that looks at it. Its own serves only if that gives the
  /// same bits.
  [[nodiscard]] BILLOW_INLINE bool have_one_normal([[maybe_unused]] const Block& block,
                                                   [[maybe_unused]] int face) const {
    if constexpr (IsCurved<Form>) {
      if (!divides_quickly)
        return false;  // Then c of one axis comes from one division with that of the others.
      const NeighbourTrace<Evaluated> own = trace_of(block.own, face);
      BitsOf<Real> differences{};
      for (int line = 0; line < frame_.rows(); ++line) {
        const auto& inner = block.point_of(own, line).metric.normal[face / 2];
        const auto& outer = block.point_across(face, line).metric.normal[face / 2];
        for (int k = 0; k < inner.count; ++k)
          differences |= bits_as<BitsOf<Real>>(inner[k]) ^ bits_as<BitsOf<Real>>(outer[k]);
      }
      return !any(differences != 0);
    }
    return true;
  }

  /// Evaluates the neighbour's trace as a block that is one node thick.
  [[nodiscard]] BILLOW_INLINE NeighbourTrace<Evaluated> evaluate_trace(Index bundle, int face) const {
    const MeshViews& mesh = frame_.stage.mesh;
    const BlockShape shape = frame_.shape();
    const int axis = face / 2;
    const int lines = frame_.rows();
    for (int line = 0; line < lines; ++line) assign(states_[line], frame_.state_across(bundle, face, line));

    const Evaluated& spare = spare_[face];
    const int run = lines / shape.lines_per_column();  // So many of the face's nodes lie at even distances.
    for (int first = 0; first < lines; first += run) {
      find_points<Real>(frame_.form, mesh,
                        {reinterpret_cast<const double*>(states_ + first), Form::stored * width<Real>,
                         frame_.position(bundle, shape.end_of(axis, face % 2, first)),
                         axis == 0 ? mesh.layout.row_stride : mesh.layout.column_stride, run},
                        spare.points + first);
    }
    // As one column, or as one row, its nodes lie on the first face of the axis, each on its own line.
    find_dissipation(frame_.form, spare, shape.nodes, {0, axis == 0 ? 1 : lines}, axis == 0 ? lines : 1);
    return {spare.points, {1, shape.nodes}, &spare.end_of(2 * axis, 0)};
  }

  const Frame& frame_;
  Vec<Evaluated, 2 * longest_look_ahead + 1> ring_{};
  Vec<Evaluated, faces> spare_{};
  State* states_;
};

}  // namespace billow
