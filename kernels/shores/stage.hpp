#pragma once

// The ways through a block. It is swept along each axis, line by line. If that would all but drain a node,
// the node is marked as troubled and the block is swept again, until no more are found.

#include "kernels/shores/dry_land.hpp"
#include "kernels/shores/node_update.hpp"
#include "kernels/traversal/cpu/thread.hpp"

namespace billow {

/// Takes the steps after the first along some lines. at_places(body) must call body(line, place) for all of
/// their places, and return when all calls have; where_blended(body) may leave out lines that are not
/// blended. It raises `trouble` if it marks a node.
template <class Team, class AtPlaces, class WhereBlended, class Real>
BILLOW_INLINE void advance_lines(const Stage& stage, const Team& team, const AtPlaces& at_places,
                                 const WhereBlended& where_blended, bool is_again, Real& trouble) {
  at_places([](const auto& line, int place) INLINED { line.measure_window(place); });
  at_places([&](const auto& line, int place) INLINED { line.find_theta(place, is_again); });
  where_blended([](const auto& line, int place) INLINED { line.blend(place); });
  if (stage.mass_fluxes.is_present())
    at_places([](const auto& line, int place) INLINED { note_mass_fluxes(line, place); });
  at_places([&](const auto& line, int place)
                INLINED { trouble = max(update_node(line, team, place, is_again), trouble); });
}

/// One thread takes a line through all of its steps. If the count of nodes is a constant, the places stay in
/// registers; otherwise they are kept in `memory`.
template <int Axis, int Span, class Frame, class Team>
BILLOW_INLINE void advance_line(const Frame& frame, const ShoreViews& shores, const Team& team, Index bundle,
                                int number, double* memory, bool is_again, typename Frame::Real& trouble) {
  using Line = ShoreLine<Axis, Frame, Span>;
  ShoreEnds<typename Frame::Form, typename Frame::Real> ends;
  typename Line::Place own_places[Frame::is_unrolled ? Span : 1];
  auto* places = Frame::is_unrolled ? own_places : reinterpret_cast<typename Line::Place*>(memory);
  const Line line{frame, shores, bundle, number, ends, places};
  const auto at_places = [&](const auto& body) INLINED {
    repeat(frame.nodes(), [&](int place) INLINED { body(line, place); });
  };
  at_places([](const Line& own, int place) INLINED { own.evaluate(place); });
  unrolled<2>([&](int end) INLINED { line.couple(end, line.at(end * (frame.nodes() - 1)).node); });
  advance_lines(
      frame.stage, team, at_places,
      [&](const auto& body) INLINED {
        if (ends.is_blended) at_places(body);
      },
      is_again, trouble);
}

/// Advances some bundles. `each` is as for pass_over_if_dry(), and sweep(Constant<axis>, is_again, trouble)
/// must advance all of their lines along an axis.
template <class Frame, class Team, class Each, class Sweep>
BILLOW_INLINE void advance_bundles(const Frame& frame, const ShoreViews& shores, const Team& team,
                                   Index first_bundle, const Each& each, const Sweep& sweep) {
  using Real = typename Frame::Real;
  if (pass_over_if_dry(frame, team, first_bundle, each)) return;
  bool is_again = false;
  for (;; is_again = true) {
    Real trouble{};
    for_each_axis<Frame::axes>([&](auto turn) INLINED {
      sweep(Constant<Frame::axes - 1 - decltype(turn)::value>{}, is_again, trouble);
      team.barrier();
    });
    if (team.largest(trouble) == 0) break;
  }
  if (!is_again) return;
  each(frame.nodes(), frame.rows(), [&](Index bundle, int i, int row) INLINED {
    shores.troubled.at<Real>(frame.position(bundle, {i, row}), 0) = Real{};
  });
}

/// A CPU thread takes one line at a time, which stays in its first-level cache however large the block is.
template <class Form, class Real, int Nodes, int Span>
struct CpuShoreStage {
  using Frame = BlockFrame<Form, Real, Nodes>;

  Form form;
  Stage stage;
  Work work;
  ShoreViews shores;

  template <class Cursor>
  void lay_out(Cursor& cursor) const {
    cursor.template take<typename ShoreLine<0, Frame, Span>::Place>(stage.mesh.layout.nodes);
  }

  /// Advances the items of the work from `begin` to `end`.
  BILLOW_INLINE void operator()(Index begin, Index end, double* memory) const {
    const Frame frame{form, stage};
    for (Index item = begin; item < end; ++item) {
      const Index bundle = work.items[item];
      const Index next = work.items[item + 1 < end ? item + 1 : item];
      const auto each = [&](int columns, int rows, const auto& body) INLINED {
        CpuThread::for_each(columns, rows, [&](int i, int j) INLINED { body(bundle, i, j); });
      };
      advance_bundles(frame, shores, CpuThread{}, bundle, each,
                      [&](auto axis, bool is_again, Real& trouble) INLINED {
                        CpuThread::for_each(frame.rows(), 1, [&](int line, int /*unused*/) INLINED {
                          if constexpr (axis == 0) prefetch(frame, next, line);
                          advance_line<decltype(axis)::value, Span>(frame, shores, CpuThread{}, bundle, line,
                                                                    memory, is_again, trouble);
                        });
                      });
    }
  }

  /// Asks for one line's share of a bundle, in the order of the memory.
  BILLOW_INLINE void prefetch(const Frame& frame, Index bundle, int line) const {
    repeat(frame.nodes(), [&](int place) INLINED {
      const Index position = frame.position(bundle, frame.shape().node_on(Frame::axes - 1, place, line));
      stage.mesh.prefetch_inputs<Form, Real>(stage.input.own, position);
      stage.prefetch_update<Real, Form::variables>(position);
    });
  }
};

/// A GPU's team takes some blocks. If their count of nodes is a constant, each thread has a line. Otherwise
/// each has a node of `lines_at_once` lines, whose places lie in scratch memory.
template <class Form, int Nodes, int Span>
struct GpuShoreStage {
  using Frame = BlockFrame<Form, double, Nodes>;
  using Place = typename ShoreLine<0, Frame, Span>::Place;
  static constexpr int threads_at_once = Nodes > 0 ? (IsCurved<Form> ? 256 : 384)
                                                   : (IsCurved<Form> ? 512 : 768);

  struct LineHeader {
    ShoreEnds<Form, double> ends;
    Index bundle, number;
  };

  Form form;
  Stage stage;
  Work work;
  ShoreViews shores;
  int lines_at_once{1};

  /// Returns the doubles of scratch memory that a line takes.
  [[nodiscard]] Index line_size() const {
    return Nodes > 0 ? 0 : (sizeof(LineHeader) + stage.mesh.layout.nodes * sizeof(Place)) / sizeof(double);
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Frame frame{form, stage};
    const int blocks = work.items_in(task);
    const auto each = [&](auto columns, auto rows, const auto& body) INLINED {
      team.for_each_in_blocks(blocks, columns, rows,
                              [&](int block, int i, int j) INLINED { body(work.item(task, block), i, j); });
    };
    advance_bundles(
        frame, shores, team, work.item(task, 0), each,
        [&](auto axis, bool is_again, double& trouble) INLINED {
          constexpr int a = decltype(axis)::value;
          if constexpr (Nodes > 0) {
            each(frame.rows(), Constant<1>{}, [&](Index bundle, int line, int /*unused*/) INLINED {
              advance_line<a, Span>(frame, shores, team, bundle, line, nullptr, is_again, trouble);
            });
          } else {
            const int lines = blocks * frame.rows();
            for (int first = 0; first < lines; first += lines_at_once) {
              const Stretch batch{first, first + lines_at_once < lines ? first + lines_at_once : lines};
              advance_together<a>(frame, team, task, batch, memory, is_again, trouble);
            }
          }
        });
  }

  /// Advances some of a task's lines. Neighbouring threads take nodes that are neighbours in memory.
  template <int Axis, class Team>
  BILLOW_INLINE void advance_together(const Frame& frame, const Team& team, Index task, Stretch batch,
                                      double* memory, bool is_again, double& trouble) const {
    using Line = ShoreLine<Axis, Frame, Span>;
    auto* headers = reinterpret_cast<LineHeader*>(memory);
    auto* places = reinterpret_cast<Place*>(headers + lines_at_once);
    const int lines = batch.size();
    const auto line_at = [&](int index) INLINED {
      LineHeader& header = headers[index];
      return Line{frame,
                  shores,
                  header.bundle,
                  static_cast<int>(header.number),
                  header.ends,
                  places + index * (Axis == 0 ? frame.nodes() : 1),
                  Axis == 0 ? 1 : lines};
    };
    const auto at_places = [&](const auto& body) INLINED {
      team.for_each(Axis == 0 ? frame.nodes() : lines, Axis == 0 ? lines : frame.nodes(),
                    [&](int i, int j) INLINED { body(line_at(Axis == 0 ? j : i), Axis == 0 ? i : j); });
      team.barrier();
    };
    team.for_each(Constant<1>{}, lines, [&](int /*unused*/, int index) INLINED {
      headers[index].bundle = work.item(task, (batch.begin + index) / frame.rows());
      headers[index].number = (batch.begin + index) % frame.rows();
    });
    team.barrier();
    team.for_each_from_last(lines, Constant<2>{}, [&](int index, int end) INLINED {
      const Line line = line_at(index);
      WaterNode<Form, double> inner;
      inner.template evaluate<Axis>(form, line.inputs_at(end * (frame.nodes() - 1)));
      line.couple(end, inner);
    });
    at_places([](const Line& line, int place) INLINED { line.evaluate(place); });
    advance_lines(
        stage, team, at_places,
        [&](const auto& body) INLINED {
          at_places([&](const Line& line, int place) INLINED {
            if (line.ends.is_blended) body(line, place);
          });
        },
        is_again, trouble);
  }
};

}  // namespace billow
