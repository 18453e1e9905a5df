#pragma once

// A CPU thread evaluates every node by these two functions, whether it is its block's own or a neighbour's
// trace. The same instructions then give the same bits, whichever it is.

#include "kernels/traversal/block_frame.hpp"

namespace billow {

/// Nodes at even distances.
struct NodeRun {
  const double* states;
  Index state_stride;
  Index position, position_stride;  ///< These find their metric.
  int count;
  Index ahead{0};  ///< The states of the next run lie so much further on, if they are to be prefetched.
};

template <class Real, class Form, class Element>
BILLOW_ONE_COPY void find_points(const Form& shared_form, const MeshViews& mesh, const NodeRun& shared_run,
                                 Element* __restrict points) {
  using Point = typename Form::template Point<Real>;
  constexpr int batch = batch_size<Real>;
  // No store can change these copies, so their values stay in registers.
  const Form form = shared_form;
  const NodeRun run = shared_run;
  for (int first = 0; first < run.count; first += batch) {
    const auto node = [&](int b) INLINED { return first + b < run.count ? first + b : first; };
    const auto found = points_of<Real, batch>(form, [&](int b) INLINED {
      const double* state = run.states + node(b) * run.state_stride;
      if (run.ahead != 0) FieldView::prefetch_packs<Real, Form::stored>(state + run.ahead);
      return mesh.inputs_at<Form>(*reinterpret_cast<const Vec<Real, Form::stored>*>(state),
                                  run.position + node(b) * run.position_stride);
    });
    unrolled<batch>(
        [&](int b) INLINED { Together<Real, batch>::split(found, b, static_cast<Point&>(points[node(b)])); });
  }
}

/// Where a bundle starts in two states that will soon be needed.
struct Upcoming {
  Vec<const double*, 2> starts{};
  Index row_stride{0};
};

/// Finds the dissipation of some columns of `rows` Points each, and keeps its maxima and its values at the
/// ends of the lines. `block.points` starts at the first of those columns. The divisions leave the memory
/// idle, so the function prefetches.
template <class Form, class Real, class Maxima>
BILLOW_ONE_COPY void find_dissipation(const Form& shared_form,
                                      const EvaluatedBlock<Form, Real, Maxima>& shared_block, int nodes,
                                      Stretch columns, int rows, const Upcoming& shared_upcoming = {}) {
  constexpr int batch = batch_size<Real>;
  using Parts = Together<Real, batch>;
  using Points = typename Form::template Point<typename Parts::Wide>;
  const BlockShape shape{axes_of<Form>, nodes};
  const Form form = shared_form;
  const auto block = shared_block;
  const Upcoming upcoming = shared_upcoming;
  Maxima maxima;
  if (columns.begin > 0) maxima = *block.maxima;
  for (int i = columns.begin; i < columns.end; ++i) {
    for (int first = 0; first < rows; first += batch) {
      const auto row = [&](int b) INLINED { return first + b < rows ? first + b : first; };
      const auto* column = block.points + (i - columns.begin) * rows;
      const auto dissipation = form.dissipation(
          Parts::template join<Points>([&](int b) INLINED -> const auto& { return column[row(b)]; }));
      maxima.include(dissipation, [](Real& maximum, const auto& value)
                                      INLINED { maximum = max(largest_part(value), maximum); });
      unrolled<batch>([&](int b) INLINED {
        const NodeIndex node{i, row(b)};
        for (const double* start : upcoming.starts.values) {
          if (start != nullptr)
            FieldView::prefetch_packs<Real, Form::variables>(start +
                                                             (i * rows + node.row) * upcoming.row_stride);
        }
        for_each_axis<axes_of<Form>>([&](int axis) INLINED {
          const int place = shape.place(axis, node);
          if (place == 0 || place == nodes - 1)
            Parts::split(Maxima::at_end(axis, dissipation), b,
                         block.end_of(2 * axis + (place == 0 ? 0 : 1), shape.line(axis, node)));
        });
      });
    }
  }
  Together<Real, 1>::split(maxima, 0, *block.maxima);
}

}  // namespace billow
