#pragma once

#include "kernels/scheme/stage.hpp"
#include "kernels/traverse/tile_maxima.hpp"

namespace billow {

template <class Struct>
BILLOW_INLINE const double* first_double(const Struct& value) {
  return reinterpret_cast<const double*>(&value);
}

/// Given a member of `model`, reads that member of the Point, or of the lane of one, that begins at `at`. One
/// moving address with fixed offsets is what keeps the loops over stencils tight.
template <class Value>
struct ReadAt {
  const double *model, *at;
  template <class Real>
  BILLOW_INLINE const Value& operator()(const Real* member) const {
    return as<Value>(at[first_double(*member) - model]);
  }
};

/// A Runge-Kutta stage for finite differences, tile by tile. SIMD lanes run along x. A GPU's scratch memory
/// is too small for a wide tile with a halo all round, so there a launch does `Only` one axis, on tiles that
/// lie along it: x makes the stage's output, and y adds to that.
template <class Form, class Real, int Only = -1>
struct TileStage {
  using Team = TeamFor<Real>;
  static constexpr int dimension = Form::dimension, variables = Form::variables, lanes = width<Real>,
                       batch = Team::batch, teams_at_once = IsCurved<Form> ? 1 : 3;
  static constexpr int count = dimension == 1 ? 1 : batch;  ///< Rows that advance together.
  using Point = typename Form::template Point<Real>;
  using Element = Padded<Point, Real>;
  using Values = Vec<Real, variables>;
  using Maxima = RunningMaxima<Form, Real>;
  using Rows = Vec<int, batch>;

  Form form;
  Stage stage;
  Tiles tiles;

  struct Scratch {
    Element* points;  ///< The tile's window.
    Values* faces;    ///< [side][place along it]: the σ terms, with the lanes along the face.
    double* maxima;   ///< [axis][equation]: Γ.
  };
  template <class Cursor>
  BILLOW_INLINE Scratch carve(Cursor& cursor, Index /*tile*/) const {
    return {cursor.template take<Element>(tiles.window_size),
            cursor.template take<Values>(2 * (Only < 0 ? dimension : 1) * tiles.longest_side),
            cursor.template take<double>(Maxima::count * lanes)};
  }
  BILLOW_INLINE Values& face(const Scratch& scratch, int axis, int end, int place) const {
    return scratch.faces[((Only < 0 ? 2 * axis : 0) + end) * tiles.longest_side + place];
  }
  template <class Body>
  BILLOW_INLINE static void for_own_axes(const Body& body) {
    for_each_axis<(Only < 0 ? dimension : Only + 1), (Only < 0 ? 0 : Only)>(body);
  }

  struct Work : Tiles::Tile, Scratch {
    Vec<int, 2> strides;
    [[nodiscard]] BILLOW_INLINE Element& point(int column, int j) const {
      return this
          ->points[(column - span[0].window_begin) * strides[0] + (j - span[1].window_begin) * strides[1]];
    }
  };

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    ScratchCursor<true> cursor{memory};
    const auto tile = tiles(stage.work(task));
    const Span& across = tile.span[0];
    const Span& down = tile.span[1];
    const Work work{
        tile, carve(cursor, 0),
        Team::strides(across.window_end - across.window_begin, down.window_end - down.window_begin)};

    const bool is_whole_block = Team::is_alone && tiles.per_block() == 1;
    Maxima maxima;
    for_each_rows(team, across.window_begin, across.window_end, down.window_begin, down.window_end,
                  [&](int column, const Rows& rows)
                      INLINED { evaluate(work, column, rows, is_whole_block, maxima); });
    team.for_each(1, 1, Constant<Maxima::count>{}, [&](int /*block*/, int /*unused*/, int k) INLINED {
      work.maxima[k] =
          stage.volume_strength *
          (is_whole_block ? team.largest(maxima.largest()[k]) : tiles.maxima(tile.block * Maxima::count + k));
    });
    team.barrier();
    for_own_axes([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int length = a == 0 ? (down.end - down.begin + lanes - 1) / lanes : across.end - across.begin;
      const Vec<bool, 2> touches{
          tile.span[a].begin == 0,
          tile.span[a].end == (a == 0 ? stage.mesh.layout.columns : stage.mesh.layout.rows)};
      team.for_each(1, length, 2, [&](int /*block*/, int place, int end) INLINED {
        if (end == 0 ? touches[0] : touches[1]) couple<a>(work, end, place);
      });
    });
    team.barrier();
    for_each_rows(team, across.begin, across.end, down.begin, down.end,
                  [&](int column, const Rows& rows) INLINED { advance(work, column, rows); });
  }

  BILLOW_INLINE void evaluate(const Work& work, int column, const Rows& rows, bool finds_maxima,
                              Maxima& maxima) const {
    const bool inside_x = column >= work.span[0].begin && column < work.span[0].end;
    const bool inside_y = rows[batch - 1] >= work.span[1].begin && rows[0] < work.span[1].end;
    if (!inside_x && !inside_y) return;  // No derivative reads the corners of the window.
    const Layout& layout = stage.mesh.layout;
    const auto points = points_of<Real, batch>(form, [&](int b) INLINED {
      stage.mesh.prefetch_inputs<Form, Real>(stage.input.values,
                                             layout.slot(work.block, column + 1, rows[b]));
      return stage.mesh.load_inputs<Form, Real>(stage.input.values, layout.slot(work.block, column, rows[b]));
    });
    unrolled<batch>([&](int b) INLINED {
      Together<Real, batch>::split(points, b, static_cast<Point&>(work.point(column, rows[b])));
    });
    if (finds_maxima) maxima.meet(form, points, stage.mesh, column);
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Work& work, int end, int place) const {
    const Layout& layout = stage.mesh.layout;
    const int side = 2 * Axis + end;
    const int first = Axis == 0 ? work.span[1].begin + place * lanes : (work.span[0].begin + place) * lanes;
    const Vec<Link, 2> links{work.block * layout.pack_stride + layout.face(side),
                             stage.mesh.link(work.block, side, 0)};
    const auto node_of = [&](int index)
                             INLINED { return first + index < layout.rows ? first + index : first; };
    const auto metric = [&](int plane) INLINED {
      if (Axis == 1) return stage.mesh.fixed_value<Real>(plane, links[0] + layout.offset(first, 0));
      return from_lanes<Real>([&](int index) INLINED {
        return stage.mesh.fixed_value<double>(plane, links[0] + layout.offset(0, node_of(index)));
      });
    };
    const auto state_of = [&](int b) INLINED {
      if (Axis == 1 && links[b] >= 0) {
        return MeshViews::with_metric<Form>(
            stage.mesh.load<Real, Form::stored>(stage.input.values, links[b] + layout.offset(first, 0)),
            metric);
      }
      const auto twin_of = [&](int index) INLINED {
        return stage.input.find_twin(layout, links[b], Axis, node_of(index));
      };
      return MeshViews::with_metric<Form>(StateWithGhosts::gather<Real, Form::stored>(twin_of), metric);
    };
    const Real is_wall = LevelsAtWalls<Form>
                             ? stage.is_wall<Real>([&](int /*lane*/) INLINED { return links[1]; }, node_of)
                             : Real{};
    const double lift = stage.mesh.row(Axis, 0).lift;
    const auto finish = [&](const Point& own, const Point& out, const Vec<Values, 2>& c) INLINED {
      const Values penalty =
          interface_penalty<Axis, Form>(lift * stage.interface_strength, c[0], c[1], out, is_wall);
      face(work, Axis, end, place) = interface_rate<Axis>(form, own, out, end == 0 ? -lift : lift, penalty);
    };
    if constexpr (Team::is_alone &&
                  Axis == 0) {  // The lanes lie along the face, and those of the window do not.
      const auto points = points_of<Real, 2>(form, state_of);
      const auto coefficients = form.dissipation(points).coefficient[Axis];
      Vec<Point, 2> twins;
      Vec<Values, 2> c;
      unrolled<2>([&](int b) INLINED {
        Together<Real, 2>::split(points, b, twins[b]);
        Together<Real, 2>::split(coefficients, b, c[b]);
      });
      finish(twins[0], twins[1], c);
    } else {
      const int along = end * (layout.nodes - 1);
      const Point& own = Axis == 0 ? work.point(along, first) : work.point(first / lanes, along);
      Values& inner = face(work, Axis, end, place) = form.dissipation(own).coefficient[Axis];
      hold_back_loads();
      const Point out = form.point(state_of(1));
      finish(own, out, {inner, form.dissipation(out).coefficient[Axis]});
    }
  }

  /// Adds a neighbour, which begins at `at`, with its entries of D and S.
  template <class Value, class Sums, class Entry>
  BILLOW_INLINE void add_neighbour(Sums& sums, const Work& work, Entry derivative, Entry damping,
                                   const double* at) const {
    const ReadAt<Value> read{first_double(*work.points), at};
    sums.differentiate(form, derivative, *work.points, read);
    sums.dissipate(form, damping, *work.points, read);
  }

  /// Along x a column's nodes differ in their coefficients and share their neighbours, so each neighbour is
  /// broadcast to a pack of coefficients. That needs no shuffles, and the closures are no special case.
  BILLOW_INLINE void sum(const Work& work, int column, const Rows& rows,
                         Vec<Along<0, Form, Real>, count>& sums) const {
    const Band& band = stage.mesh.column_bands(column);
    const int to_next_column = work.strides[0] * int{sizeof(Element) / sizeof(double)} - lanes;
    Vec<const double*, count> at;
    for (int b = 0; b < count; ++b)
      at[b] = first_double(work.point(band.first / lanes, rows[b])) + band.first % lanes;
    const double* entry = &stage.mesh.coefficients(band.start);
    for (int node = band.first; node < band.first + band.count; ++node, entry += 2 * lanes) {
      const bool is_last_lane = (node & (lanes - 1)) == lanes - 1;
      unrolled<count>([&](int b) INLINED {
        add_neighbour<double>(sums[b], work, as<Real>(entry[0]), as<Real>(entry[lanes]), at[b]);
        at[b] += is_last_lane ? 1 + to_next_column : 1;
      });
    }
  }

  /// Along y the rows of a batch share their neighbours.
  BILLOW_INLINE void sum(const Work& work, int column, const Rows& rows,
                         Vec<Along<1, Form, Real>, count>& sums) const {
    const Band& band = stage.mesh.row_bands(rows[0] / batch);
    const Element* start = &work.point(column, band.first);
    const double* entry = &stage.mesh.coefficients(band.start);
    for (int k = 0; k < band.count; ++k, entry += 2 * batch) {
      unrolled<count>([&](int b) INLINED {
        add_neighbour<Real>(sums[b], work, entry[b], entry[batch + b],
                            first_double(start[k * (lanes > 1 ? 1 : work.strides[1])]));
      });
    }
  }

  BILLOW_INLINE void advance(const Work& work, int column, const Rows& rows) const {
    const Layout& layout = stage.mesh.layout;
    Vec<Rate<Real, variables>, count> terms;
    for_own_axes([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      Vec<Along<a, Form, Real>, count> sums;
      sum(work, column, rows, sums);
      unrolled<count>([&](int b) INLINED {
        sums[b].add_to(terms[b], form, work.point(column, rows[b]), work.maxima + a * variables);
      });
    });
    unrolled<count>([&](int b) INLINED {
      if (b > 0 && rows[b] == rows[b - 1]) return;
      const Index offset = layout.slot(work.block, column, rows[b]);
      stage.prefetch_update<Real, variables>(offset + layout.column_stride);
      const Point& point = work.point(column, rows[b]);
      if (Only != 1) stage.add_sources(form, point, offset, terms[b].forcing);
      Values rate = form.rate(point, terms[b].split, terms[b].forcing);
      add_interfaces(work, column, rows[b], rate);
      keep_on_surface(point, rate);
      // Lanes past the end of the block stand still.
      const Real step = stage.step * live_lanes<Real>(stage.mesh, column) * inverse_volume(point);
      Only == 1 ? stage.amend(offset, rate, step) : stage.update(offset, rate, step, stage.base_count);
    });
  }

  BILLOW_INLINE void add_interfaces(const Work& work, int column, int j, Values& rate) const {
    const int last = stage.mesh.layout.nodes - 1;
    const int row = j - work.span[1].begin;
    for (int end = 0; end < 2; ++end) {
      if (Only != 1 && column == end * last / lanes) {
        const Values& terms = face(work, 0, end, row / lanes);
        for (int k = 0; k < variables; ++k)
          rate[k] +=
              is_lane<Real>(end * last % lanes) ? splat<Real>(first_double(terms[k])[row % lanes]) : Real{};
      }
      if (dimension > 1 && Only != 0 && j == end * last)
        add_to(rate, face(work, 1, end, column - work.span[0].begin));
    }
  }
};

}  // namespace billow
