#pragma once

#include "kernels/method/scheme.hpp"
#include "kernels/traversal/cpu/tile_maxima.hpp"
#include "kernels/traversal/scratch.hpp"

namespace billow {

template <class Struct>
BILLOW_INLINE const double* first_double(const Struct& value) {
  return reinterpret_cast<const double*>(&value);
}

/// Given a member of `model`, this reads that member of the Point, or of the lane of a Point, that begins at
/// `at`. One moving address with fixed offsets is what keeps the loops over stencils tight.
template <class Value>
struct ReadAt {
  const double *model, *at;
  template <class Real>
  BILLOW_INLINE const Value& operator()(const Real* member) const {
    return as<Value>(at[first_double(*member) - model]);
  }
};

/// A Runge-Kutta stage of finite differences without a limiter, tile by tile. SIMD lanes run along x.
template <class Form, class Real>
struct CpuTileStage {
  static constexpr int axes = axes_of<Form>, variables = Form::variables, lanes = width<Real>,
                       batch = batch_size<Real>;
  static constexpr int together = axes == 1 ? 1 : batch;  ///< So many nodes of a batch are advanced.
  using Point = typename Form::template Point<Real>;
  using Element = Padded<Point, Real>;
  using Values = Vec<Real, variables>;
  using Maxima = RunningMaxima<Form, Real>;
  using Nodes = TileNodes<batch>;

  Form form;
  Stage stage;
  Work work;
  Tiles tiles;

  struct Scratch {
    Element* points;  ///< These are the Points of the tile's window.
    /// These are the interfaces' rates, as [face][Real along it]. The lanes lie along the face.
    Values* faces;
    double* strengths;  ///< This has Γ, as [axis][variable].
  };
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    return {cursor.template take<Element>(tiles.window_size),
            cursor.template take<Values>(2 * axes * tiles.largest_face),
            cursor.template take<double>(Maxima::count * lanes)};
  }

  /// A tile, and its values in scratch memory.
  struct Window : Tile, Scratch {
    Vec<int, max_axes> strides;

    [[nodiscard]] BILLOW_INLINE Element& point(int column, int j, int k) const {
      return this
          ->points[(column - span[0].window.begin) * strides[0] + (j - span[1].window.begin) * strides[1] +
                   (axes > 2 ? (k - span[2].window.begin) * strides[2] : 0)];
    }
    /// Returns how many Reals a face across an axis has along its faster axis, and along its slower one.
    [[nodiscard]] BILLOW_INLINE int fast_length(int axis) const {
      return axis == 0 ? (span[1].own.size() + lanes - 1) / lanes : span[0].own.size();
    }
    [[nodiscard]] BILLOW_INLINE const Stretch& slow_places(int axis) const {
      return span[axis == 2 ? 1 : 2].own;
    }
  };
  BILLOW_INLINE Window window_of(Index task, double* memory) const {
    ScratchCursor<true> cursor{memory};
    const auto tile = tiles.tile<axes>(work.items[task]);
    const int y = tile.span[1].window.size();
    const int z = tile.span[2].window.size();
    return {tile, lay_out(cursor), {y * z, 1, y}};
  }
  /// Returns the rate of the interface at one Real of a face, which is counted from the tile's corner.
  BILLOW_INLINE Values& face_rate(const Window& window, int axis, int end, int fast, int slow) const {
    const int index = axes > 2 ? slow * window.fast_length(axis) + fast : fast;
    return window.faces[(2 * axis + end) * tiles.largest_face + index];
  }

  BILLOW_INLINE void operator()(CpuThread /*thread*/, Index task, double* memory) const {
    const Window window = window_of(task, memory);
    const auto& span = window.span;
    const bool is_whole_block = tiles.per_block() == 1;
    Maxima maxima;
    for_each_batch<axes, batch>(span[0].window, span[1].window, span[2].window,
                                [&](const Nodes& nodes)
                                    INLINED { evaluate(window, nodes, is_whole_block, maxima); });
    CpuThread::for_each(1, Constant<Maxima::count>{}, [&](int /*unused*/, int k) INLINED {
      window.strengths[k] =
          stage.volume_strength * (is_whole_block ? CpuThread::largest(maxima.largest()[k])
                                                  : tiles.maxima[window.block * Maxima::count + k]);
    });
    for_each_axis<axes>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int length = window.fast_length(a);
      const Vec<bool, 2> touches{
          span[a].own.begin == 0,
          span[a].own.end == (a == 0 ? stage.mesh.layout.columns : stage.mesh.layout.nodes)};
      CpuThread::for_each(
          axes > 2 ? length * window.slow_places(a).size() : length, 2, [&](int index, int end) INLINED {
            if (end == 0 ? touches[0] : touches[1])
              couple<a>(window, end, axes > 2 ? index % length : index, axes > 2 ? index / length : 0);
          });
    });
    for_each_batch<axes, batch>(span[0].own, span[1].own, span[2].own,
                                [&](const Nodes& nodes) INLINED { advance(window, nodes); });
  }

  BILLOW_INLINE void evaluate(const Window& window, const Nodes& nodes, bool finds_maxima,
                              Maxima& maxima) const {
    const auto is_outside = [&](int axis, int first, int last) INLINED {
      return last < window.span[axis].own.begin || first >= window.span[axis].own.end ? 1 : 0;
    };
    // No derivative reads the corners of the window.
    if (is_outside(0, nodes.column, nodes.column) + is_outside(1, nodes.j[0], nodes.j[batch - 1]) +
            is_outside(2, nodes.k, nodes.k) >
        1)
      return;
    const auto points = evaluate_batch<Real>(form, stage.mesh, stage.input.own, window.block, nodes);
    unrolled<batch>([&](int b) INLINED {
      Together<Real, batch>::split(points, b,
                                   static_cast<Point&>(window.point(nodes.column, nodes.j[b], nodes.k)));
    });
    if (finds_maxima) maxima.include(form, points, stage.mesh, nodes.column);
  }

  /// Finds the interface's rate at one Real of a face.
  template <int Axis>
  BILLOW_INLINE void couple(const Window& window, int end, int fast, int slow) const {
    const MeshViews& mesh = stage.mesh;
    const Layout& layout = mesh.layout;
    const BlockShape shape = mesh.shape<axes>();
    const int first =
        Axis == 0 ? window.span[1].own.begin + fast * lanes : (window.span[0].own.begin + fast) * lanes;
    const int slow_place = window.slow_places(Axis).begin + slow;
    const auto line_in = [&](int lane) INLINED {
      return (first + lane < (axes > 1 ? layout.nodes : 1) ? first + lane : first) +
             layout.nodes * slow_place;
    };
    // The first link leads to the block's own face, and the second to its neighbour's.
    const Vec<Link, 2> links{window.block * layout.bundle_stride + layout.offset(shape.end_of(Axis, end, 0)),
                             mesh.link(window.block, 2 * Axis + end, 0)};
    const auto position = [&](Link link, int lane)
                              INLINED { return link + layout.along_face(shape, Axis, line_in(lane)); };
    const auto metric = [&](int plane) INLINED {
      if constexpr (Axis > 0) {
        return mesh.metric.at<Real>(position(links[0], 0), plane);
      } else {
        return from_lanes<Real>([&](int lane)
                                    INLINED { return mesh.metric.at(position(links[0], lane), plane); });
      }
    };
    const auto inputs = [&](int b) INLINED {
      const auto address_of = [&](int lane) INLINED {
        return find_across(stage.input, layout, shape, links[b], Axis, line_in(lane));
      };
      return MeshViews::with_metric<Form>(
          Axis > 0 && links[b] >= 0 ? stage.input.own.load<Real, Form::stored>(position(links[b], 0))
                                    : gather<Real, Form::stored>(address_of),
          metric);
    };
    Real mark{};
    if constexpr (HasDirectionalPenalty<Form>)
      mark = stage.face_mark<Real>([&](int /*lane*/) INLINED { return links[1]; }, line_in);

    Values& rate = face_rate(window, Axis, end, fast, slow);
    const double lift = mesh.sbp.at(Axis, 0).lift;
    const auto finish = [&](const Point& own, const Point& out, const Vec<Values, 2>& c) INLINED {
      const Values penalty =
          interface_penalty<Axis, Form>(lift * stage.interface_strength, c[0], c[1], out, mark);
      rate = interface_rate<Axis>(form, own, out, end == 0 ? -lift : lift, penalty);
    };
    if constexpr (Axis == 0) {
      // The lanes lie along the face, and those of the window do not. So the own nodes are evaluated again.
      const auto points = points_of<Real, 2>(form, inputs);
      const auto coefficients = form.dissipation(points).coefficient[Axis];
      Vec<Point, 2> both;
      Vec<Values, 2> c;
      unrolled<2>([&](int b) INLINED {
        Together<Real, 2>::split(points, b, both[b]);
        Together<Real, 2>::split(coefficients, b, c[b]);
      });
      finish(both[0], both[1], c);
    } else {
      const int place = end * (layout.nodes - 1);
      const Point& own =
          window.point(first / lanes, Axis == 1 ? place : slow_place, Axis == 1 ? slow_place : place);
      rate = form.dissipation(own).coefficient[Axis];  // The inner c waits there, to spare registers.
      const Point out = form.point(inputs(1));
      finish(own, out, {rate, form.dissipation(out).coefficient[Axis]});
    }
  }

  /// Adds a neighbour, which begins at `at`, with its entries of D and S.
  template <class Value, class Sums, class Entry>
  BILLOW_INLINE void add_neighbour(Sums& sums, const Window& window, Entry derivative, Entry damping,
                                   const double* at) const {
    const ReadAt<Value> read{first_double(*window.points), at};
    sums.differentiate(form, derivative, *window.points, read);
    sums.dissipate(form, damping, *window.points, read);
  }

  /// Along x a column's nodes have the same neighbours and different coefficients. So each neighbour is
  /// broadcast to a pack of coefficients. That needs no shuffles, and the rows at the ends are no special
  /// case.
  BILLOW_INLINE void sum(const Window& window, const Nodes& nodes,
                         Vec<AxisSums<0, Form, Real>, together>& sums) const {
    const Band& band = stage.mesh.sbp.column_bands[nodes.column];
    const int to_next_column = window.strides[0] * int{sizeof(Element) / sizeof(double)} - lanes;
    Vec<const double*, together> at;
    for (int b = 0; b < together; ++b)
      at[b] = first_double(window.point(band.first / lanes, nodes.j[b], nodes.k)) + band.first % lanes;
    const double* entry = &stage.mesh.sbp.coefficients[band.start];
    for (int i = band.first; i < band.first + band.count; ++i, entry += 2 * lanes) {
      const bool is_last_lane = (i & (lanes - 1)) == lanes - 1;
      unrolled<together>([&](int b) INLINED {
        add_neighbour<double>(sums[b], window, as<Real>(entry[0]), as<Real>(entry[lanes]), at[b]);
        at[b] += is_last_lane ? 1 + to_next_column : 1;
      });
    }
  }

  /// Along y the nodes of a batch have the same neighbours.
  BILLOW_INLINE void sum(const Window& window, const Nodes& nodes,
                         Vec<AxisSums<1, Form, Real>, together>& sums) const {
    const Band& band = stage.mesh.sbp.batch_band<batch>(1, nodes.j[0]);
    const Element* start = &window.point(nodes.column, band.first, nodes.k);
    const double* entry = &stage.mesh.sbp.coefficients[band.start];
    for (int k = 0; k < band.count; ++k, entry += 2 * batch) {
      unrolled<together>([&](int b) INLINED {
        add_neighbour<Real>(sums[b], window, entry[b], entry[batch + b], first_double(start[k]));
      });
    }
  }

  /// Along z they have the same coefficients.
  BILLOW_INLINE void sum(const Window& window, const Nodes& nodes,
                         Vec<AxisSums<2, Form, Real>, together>& sums) const {
    const OperatorViews& sbp = stage.mesh.sbp;
    sbp.for_each_entry(sbp.at(2, nodes.k).band, [&](double derivative, double damping, int k) INLINED {
      unrolled<together>([&](int b) INLINED {
        add_neighbour<Real>(sums[b], window, derivative, damping,
                            first_double(window.point(nodes.column, nodes.j[b], k)));
      });
    });
  }

  BILLOW_INLINE void advance(const Window& window, const Nodes& nodes) const {
    const Layout& layout = stage.mesh.layout;
    Vec<NodeSums<Real, variables>, together> totals;
    for_each_axis<axes>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      Vec<AxisSums<a, Form, Real>, together> sums;
      sum(window, nodes, sums);
      unrolled<together>([&](int b) INLINED {
        sums[b].add_to(totals[b], form, window.point(nodes.column, nodes.j[b], nodes.k),
                       window.strengths + a * variables);
      });
    });
    unrolled<together>([&](int b) INLINED {
      if (b > 0 && nodes.j[b] == nodes.j[b - 1]) return;
      const Index position = nodes.position(layout, window.block, b);
      stage.prefetch_update<Real, variables>(position + layout.column_stride);
      const Point& point = window.point(nodes.column, nodes.j[b], nodes.k);
      stage.add_sources(form, point, position, totals[b].forcing);
      Values rate = form.rate(point, totals[b].divergence, totals[b].forcing);
      add_interfaces(window, nodes.column, nodes.j[b], nodes.k, rate);
      keep_on_sphere<Form>(point, rate);
      // Lanes past the end of the block stand still.
      const Real step = stage.step * stage.mesh.sbp.live_lanes<Real>(nodes.column) * inverse_volume(point);
      stage.update(position, rate, step, stage.base_count);
    });
  }

  BILLOW_INLINE void add_interfaces(const Window& window, int column, int j, int k, Values& rate) const {
    const int last = stage.mesh.layout.nodes - 1;
    const int x = column - window.span[0].own.begin;
    const int y = j - window.span[1].own.begin;
    const int z = k - window.span[2].own.begin;
    for (int end = 0; end < 2; ++end) {
      if (column == end * last / lanes) {
        const Values& on_face = face_rate(window, 0, end, y / lanes, z);
        for (int c = 0; c < variables; ++c)
          rate[c] +=
              is_lane<Real>(end * last % lanes) ? splat<Real>(first_double(on_face[c])[y % lanes]) : Real{};
      }
      if (axes > 1 && j == end * last) add_to(rate, face_rate(window, 1, end, x, z));
      if (axes > 2 && k == end * last) add_to(rate, face_rate(window, 2, end, x, y));
    }
  }
};

}  // namespace billow
