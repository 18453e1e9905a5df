#pragma once

// The part of a stage that needs no neighbours: a block's Points, and what is kept of their dissipation.

#include "kernels/scheme/maxima.hpp"
#include "kernels/traverse/team.hpp"

namespace billow {

/// A block's part of the scratch memory.
template <class Form, class Real, class MaximaType>
struct Evaluated {
  using Maxima = MaximaType;
  using Element = Padded<typename Form::template Point<Real>, Real>;

  Element* points;
  typename Maxima::AtEnd* ends;  ///< [line][side]
  Maxima* maxima;

  template <class Cursor>
  BILLOW_INLINE static Evaluated carve(Cursor& cursor, Index nodes, int lines) {
    return {cursor.template take<Element>(nodes),
            cursor.template take<typename Maxima::AtEnd>(2 * Form::dimension * lines),
            cursor.template take<Maxima>(1)};
  }
  [[nodiscard]] BILLOW_INLINE auto& end_of(int axis, int line, int end) const {
    return ends[2 * (Form::dimension * line + axis) + end];
  }
};

// A lone thread evaluates every node by the next two functions, as its own or as a twin. The same
// instructions then give the same bits, whichever it is.

/// Nodes at even distances. Their metric lies at `offset` among the fixed fields.
struct NodeRun {
  const double* states;
  Index state_stride, offset, offset_stride;
  int count;
  Index ahead{0};  ///< How much further on the next run lies, if it is to be prefetched.
};

template <class Real, class Form, class Element>
BILLOW_ONE_COPY void find_points(const Form& shared_form, const MeshViews& mesh, const NodeRun& shared_run,
                                 Element* __restrict points) {
  using Point = typename Form::template Point<Real>;
  constexpr int batch = SoloTeam::batch;
  const Form form = shared_form;
  const NodeRun run = shared_run;
  for (int first = 0; first < run.count; first += batch) {
    const auto node = [&](int b) INLINED { return first + b < run.count ? first + b : first; };
    const auto found = points_of<Real, batch>(form, [&](int b) INLINED {
      if (run.ahead != 0)
        MeshViews::prefetch<Real, Form::stored>(Array<const double>(run.states, 0),
                                                node(b) * run.state_stride + run.ahead);
      return mesh.at_node<Form>(
          reinterpret_cast<const Vec<Real, Form::stored>&>(run.states[node(b) * run.state_stride]),
          run.offset + node(b) * run.offset_stride);
    });
    unrolled<batch>(
        [&](int b) INLINED { Together<Real, batch>::split(found, b, static_cast<Point&>(points[node(b)])); });
  }
}

/// Where a pack starts in two states that will soon be needed.
struct Upcoming {
  Vec<const double*, 2> starts{};
  Index row_stride{0};
};

/// Of the columns from `begin` to `end`, among `columns` of `rows` each. `block.points` starts at `begin`.
/// Its divisions leave the memory idle, so it prefetches.
template <class Form, class Real, class Maxima>
BILLOW_ONE_COPY void find_dissipation(const Form& shared_form,
                                      const Evaluated<Form, Real, Maxima>& shared_block, int begin, int end,
                                      int columns, int rows, const Upcoming& shared_upcoming = {}) {
  constexpr int batch = SoloTeam::batch;
  using Parts = Together<Real, batch>;
  const Form form = shared_form;
  const auto block = shared_block;
  const Upcoming upcoming = shared_upcoming;
  Maxima maxima;
  if (begin > 0) maxima = *block.maxima;
  for (int i = begin; i < end; ++i) {
    for (int first = 0; first < rows; first += batch) {
      const auto row = [&](int b) INLINED { return first + b < rows ? first + b : first; };
      const auto dissipation = form.dissipation(
          Parts::template join<typename Form::template Point<typename Parts::Wide>>([&](int b) INLINED
                                                                                    -> const auto& {
            return block.points[(i - begin) * rows + row(b)];
          }));
      maxima.include(dissipation, [](Real& maximum, const auto& value)
                                      INLINED { maximum = max(largest_part(value), maximum); });
      unrolled<batch>([&](int b) INLINED {
        const int j = row(b);
        for (const double* start : upcoming.starts.values) {
          if (start != nullptr)
            MeshViews::prefetch<Real, Form::variables>(Array<const double>(start, 0),
                                                       (i * rows + j) * upcoming.row_stride);
        }
        if (i == 0 || i == columns - 1)
          Parts::split(Maxima::at_end(0, dissipation), b, block.end_of(0, j, i == 0 ? 0 : 1));
        if constexpr (Form::dimension > 1) {
          if (j == 0 || j == rows - 1)
            Parts::split(Maxima::at_end(1, dissipation), b, block.end_of(1, i, j == 0 ? 0 : 1));
        }
      });
    }
  }
  Together<Real, 1>::split(maxima, 0, *block.maxima);
}

}  // namespace billow
