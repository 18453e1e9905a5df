#pragma once

// A Runge-Kutta stage of finite differences without a limiter, on a GPU. A team's scratch memory is too small
// for a window that reaches beyond a tile on all sides. So each launch does one axis: x writes the output,
// and the others add to it. Then the lines are independent, and a team takes a few segments of them, from any
// blocks. A thread sums several neighbouring places, so that each value that it reads serves them all.

#include "kernels/method/scheme.hpp"
#include "kernels/method/stage.hpp"
#include "kernels/traversal/scratch.hpp"
#include "kernels/traversal/tiles.hpp"

namespace billow {

/// What a window keeps of a node.
template <class Form>
struct LineValues {
  Vec<double, Form::quantities> differentiated;
  Vec<double, Form::variables> entropy_variables;
  Vec<double, Form::stored> state;
};

template <class Form, int Axis>
struct GpuLineStage {
  static constexpr int axes = axes_of<Form>, variables = Form::variables, batch = places_per_thread;
  static constexpr int threads_at_once = IsCurved<Form> ? 384 : 512;
  using Values = Vec<double, variables>;
  using Sums = AxisSums<Axis, Form, double>;
  using Element = Padded<LineValues<Form>, double>;

  Form form;
  Stage stage;
  Work work;  ///< Its items are tiles, which are as wide as their blocks. `per_team` counts their lines.
  Tiles tiles;

  /// The part of one line that lies in one tile.
  struct Segment {
    Index block, origin;  ///< `origin` is the position of the line's first node.
    TileSpan span;
    int line;
    Vec<Link, 2> links;
    Values strength;  ///< This is Γ.
    Vec<Values, 2> interface_rates;
  };
  struct Scratch {
    double* coefficients;  ///< DenseOperators says why they are copied.
    Padded<Segment, double>* segments;
    Element* values;  ///< These are the segments' windows, with x fastest, as in the fields.
  };
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    return {cursor.template take<double>(tiles.coefficients.size()),
            cursor.template take<Padded<Segment, double>>(work.per_team),
            cursor.template take<Element>(work.per_team * window_spacing())};
  }

  /// Along x the windows lie so far apart that two parts of eight of them fall in different banks.
  [[nodiscard]] BILLOW_INLINE int window_spacing() const {
    return Axis == 0 ? (tiles.window_size + 1) / 4 * 4 + 2 : tiles.window_size;
  }
  [[nodiscard]] BILLOW_INLINE Index segments() const { return work.size() * stage.mesh.layout.rows; }
  /// Returns how many threads share the longest segment.
  [[nodiscard]] BILLOW_INLINE int parts() const { return (tiles.longest_span + batch - 1) / batch; }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    ScratchCursor<true> cursor{memory};
    const Scratch scratch = lay_out(cursor);
    const Index first = task * work.per_team;
    const int count =
        segments() - first < work.per_team ? static_cast<int>(segments() - first) : work.per_team;

    team.for_each(Constant<1>{}, count,
                  [&](int /*unused*/, int index) INLINED { locate(scratch.segments[index], first + index); });
    team.barrier();
    team.template for_each_loaded<IsCurved<Form> ? 2 : 3>(
        Axis == 0 ? count : tiles.window_size, Axis == 0 ? tiles.window_size : count, Constant<1>{},
        [&](int j, int i, int /*unused*/)
            INLINED { return load(scratch.segments[Axis == 0 ? j : i], Axis == 0 ? i : j); },
        [&](int j, int i, int /*unused*/, const auto& inputs)
            INLINED { evaluate(values(scratch, Axis == 0 ? j : i, Axis == 0 ? i : j), inputs); });
    team.template for_each_loaded<4>(
        tiles.coefficients.size(),
        [&](int k) INLINED { return stage.mesh.sbp.coefficients[tiles.coefficients.begin + k]; },
        [&](int k, double value) INLINED { scratch.coefficients[k] = value; });
    team.for_each_from_last(Constant<2>{}, count,
                            [&](int end, int index) INLINED { couple(scratch.segments[index], end); });
    team.barrier();
    team.for_each(count, parts(), [&](int index, int part) INLINED { advance(team, scratch, index, part); });
  }

 private:
  [[nodiscard]] BILLOW_INLINE BlockShape shape() const { return stage.mesh.shape<axes>(); }
  [[nodiscard]] BILLOW_INLINE Index position(const Segment& segment, int place) const {
    return segment.origin + place * (Axis == 0 ? 1 : shape().nodes * shape().row_step(Axis));
  }
  /// Returns the values of place k of a segment's window.
  [[nodiscard]] BILLOW_INLINE Element& values(const Scratch& scratch, int index, int k) const {
    return scratch.values[Axis == 0 ? index * window_spacing() + k : k * work.per_team + index];
  }

  BILLOW_INLINE void locate(Segment& segment, Index number) const {
    const Layout& layout = stage.mesh.layout;
    const Index tile = work.items[number / layout.rows];
    const auto spans = static_cast<Index>(tiles.spans[Axis].size());
    const Index block = tile / spans;
    const auto line = static_cast<int>(number % layout.rows);
    const NodeIndex first = shape().node_on(Axis, 0, line);
    Values strength;
    for (int k = 0; k < variables; ++k)
      strength[k] = stage.volume_strength * tiles.maxima[(block * axes + Axis) * variables + k];
    segment = {block,
               layout.position(block, first.i, first.row),
               tiles.spans[Axis][tile % spans],
               line,
               {stage.mesh.link(block, 2 * Axis, 0), stage.mesh.link(block, 2 * Axis + 1, 0)},
               strength,
               {}};
  }

  /// Returns the inputs at place k of a segment's window, or at its last place if it is shorter.
  [[nodiscard]] BILLOW_INLINE auto load(const Segment& segment, int k) const {
    const Stretch window = segment.span.window;
    return stage.mesh.load_inputs<Form, double>(
        stage.input.own, position(segment, k < window.size() ? window.begin + k : window.end - 1));
  }
  BILLOW_INLINE void evaluate(Element& own, const Vec<double, inputs_of<Form>>& inputs) const {
    const auto point = form.point(inputs);
    own.state = slice<Form::stored>(inputs);
    const auto differentiated = form.template differentiated<Axis>(point);
    const auto entropy_variables = form.template entropy_variables<Axis>(point);
    for (int q = 0; q < Form::quantities; ++q) own.differentiated[q] = *differentiated[q];
    for (int q = 0; q < variables; ++q) own.entropy_variables[q] = *entropy_variables[q];
  }

  /// Finds the interface's rate at one end of a line, if the segment reaches it.
  BILLOW_INLINE void couple(Segment& segment, int end) const {
    const MeshViews& mesh = stage.mesh;
    if (end == 0 ? segment.span.own.begin > 0 : segment.span.own.end < mesh.layout.nodes) return;
    const int face = 2 * Axis + end;
    const Index at = position(segment, end * (mesh.layout.nodes - 1));
    const auto across =
        follow_link<Form::stored>(stage.input, mesh.layout, shape(), segment.links[end], Axis, segment.line);
    const auto own = form.point(mesh.load_inputs<Form, double>(stage.input.own, at));
    const auto out = form.point(mesh.inputs_at<Form>(across, at));
    const double lift = mesh.sbp.at(Axis, 0).lift;
    const Values penalty = interface_penalty<Axis, Form>(
        lift * stage.interface_strength, form.dissipation(own).coefficient[Axis],
        form.dissipation(out).coefficient[Axis], out,
        stage.face_mark_of<Form, double>(segment.block, face, segment.line));
    segment.interface_rates[end] = interface_rate<Axis>(form, own, out, lift * (2 * end - 1), penalty);
  }

  BILLOW_INLINE void sum(const Scratch& scratch, int index, int first, Vec<Sums, batch>& sums) const {
    const OperatorViews& sbp = stage.mesh.sbp;
    const Band band = sbp.batch_band<batch>(Axis, first);
    const double* entry = scratch.coefficients + (band.start - tiles.coefficients.begin);
    const Element* other = &values(scratch, index, band.first - scratch.segments[index].span.window.begin);
    BILLOW_ROLLED_ON_GPU
    for (int k = 0; k < band.count; ++k, entry += 2 * batch, other += Axis == 0 ? 1 : work.per_team) {
      unrolled<batch>([&](int b) INLINED {
        accumulate(sums[b].derivative, entry[b], other->differentiated);
        accumulate(sums[b].dissipation, entry[batch + b], other->entropy_variables);
      });
    }
  }

  template <class Team>
  BILLOW_INLINE void advance(const Team& team, const Scratch& scratch, int index, int part) const {
    const Segment& segment = scratch.segments[index];
    const int first = segment.span.own.begin + part * batch;
    if (first >= segment.span.own.end) return;
    Vec<Sums, batch> sums;
    sum(scratch, index, first, sums);

    const int last = stage.mesh.layout.nodes - 1;
    unrolled<batch>([&](int b) INLINED {
      const int place = first + b;
      if (place > last) return;
      // The Point is evaluated again, which for what is needed of it is cheaper than to keep it.
      const Index at = position(segment, place);
      const auto state = values(scratch, index, place - segment.span.window.begin).state;
      const auto point = form.point(stage.mesh.inputs_at<Form>(state, at));
      NodeSums<double, variables> total;
      sums[b].add_to(total, form, point, segment.strength);
      if constexpr (Axis == 0) stage.add_sources(form, point, at, total.forcing);
      Values rate = form.rate(point, total.divergence, total.forcing);
      if (place == 0 || place == last) add_to(rate, segment.interface_rates[place == 0 ? 0 : 1]);
      keep_on_sphere<Form>(point, rate);
      const double step = stage.step * inverse_volume(point);
      if constexpr (Axis == 0) {
        stage.update(at, slice<variables>(state), rate, step, stage.base_count);
      } else {
        for (int k = 0; k < variables; ++k) team.add(stage.output.at(at, k), step * rate[k]);
      }
    });
  }
};

/// Raises Tiles::maxima, from which Γ follows. Each task is one piece of a block.
template <class Form>
struct GpuLineMaxima {
  static constexpr int axes = axes_of<Form>, count = axes * Form::variables;
  static constexpr int scratch_size = count * (largest_team + 1),
                       threads_at_once = IsCurved<Form> ? 512 : 640;

  Form form;
  MeshViews mesh;
  FieldView state;
  Array<double> maxima;
  int pieces, piece_nodes;

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Index block = task / pieces;
    const Index first = task % pieces * piece_nodes;
    const Index left = mesh.layout.bundle_stride - first;
    Vec<double, count> largest{};
    team.template for_each_loaded<2>(
        left < piece_nodes ? static_cast<int>(left) : piece_nodes,
        [&](int node) INLINED {
          return mesh.load_inputs<Form, double>(state, block * mesh.layout.bundle_stride + first + node);
        },
        [&](int /*node*/, const auto& inputs) INLINED {
          const auto coefficient = form.dissipation(form.point(inputs)).coefficient;
          for (int k = 0; k < count; ++k)
            largest[k] = max(coefficient[k / Form::variables][k % Form::variables], largest[k]);
        });
    team.reduce_largest(largest, memory, [&](int k, double value) INLINED {
      raise_atomically(maxima[block * count + k], value);
    });
  }
};

}  // namespace billow
