#pragma once

#include "kernels/scheme/stage.hpp"
#include "kernels/traverse/tile_maxima.hpp"

namespace billow {

template <class Struct>
BILLOW_INLINE const double* first_double(const Struct& value) {
  return reinterpret_cast<const double*>(&value);
}

/// sum[k] += factor · member k of the struct, or of the lane of one, that begins at `at`. `members` point
/// into `model`. One moving address with fixed offsets is what keeps the loops over stencils tight.
template <class Value, class Factor, class Real, int N, class Struct>
BILLOW_INLINE void add_members(Vec<Real, N>& sum, Factor factor, const Refs<Real, N>& members,
                               const Struct& model, const double* at) {
  for (int k = 0; k < N; ++k)
    sum[k] += factor * as<Value>(at[first_double(*members[k]) - first_double(model)]);
}

/// A whole Runge-Kutta stage for finite differences, tile by tile. SIMD lanes run along x.
template <class Form, class Real>
struct TileStage {
  using Team = TeamFor<Real>;
  static constexpr int dimension = Form::dimension, variables = Form::variables, lanes = width<Real>,
                       batch = Team::batch;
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
  BILLOW_INLINE Scratch carve(Cursor& cursor) const {
    return {cursor.template take<Element>(tiles.window_size),
            cursor.template take<Values>(2 * dimension * tiles.longest_side),
            cursor.template take<double>(Maxima::count * lanes)};
  }
  [[nodiscard]] Index scratch_size() const {
    ScratchGauge cursor;
    carve(cursor);
    return cursor.used;
  }

  struct Work : Tiles::Tile, Scratch {
    Vec<int, 2> strides;
    [[nodiscard]] BILLOW_INLINE Point& point(int column, int j) const { return element(column, j); }
    [[nodiscard]] BILLOW_INLINE Element& element(int column, int j) const {
      return this
          ->points[(column - span[0].window_begin) * strides[0] + (j - span[1].window_begin) * strides[1]];
    }
  };

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    ScratchCursor cursor{memory};
    const auto tile = tiles(stage.work(task));
    const Span& across = tile.span[0];
    const Span& down = tile.span[1];
    const Work work{
        tile, carve(cursor),
        Team::strides(across.window_end - across.window_begin, down.window_end - down.window_begin)};

    const bool is_whole_block = tiles.per_block() == 1;
    Maxima maxima;
    for_each_rows(team, across.window_begin, across.window_end, down.window_begin, down.window_end,
                  [&](int column, const Rows& rows)
                      INLINED { evaluate(work, column, rows, is_whole_block, maxima); });
    if (is_whole_block) maxima.combine(team, work.maxima);
    team.for_each(1, Maxima::count, 1, [&](int /*block*/, int k, int /*unused*/) INLINED {
      work.maxima[k] = stage.volume_strength *
                       (is_whole_block ? work.maxima[k] : tiles.maxima(tile.block * Maxima::count + k));
    });
    for_each_axis<dimension>([&](auto axis) INLINED {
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
      stage.mesh.prefetch<Real, Form::stored>(stage.input.values,
                                              layout.slot(work.block, column + 1, rows[b]));
      return stage.mesh.load<Real, Form::stored>(stage.input.values,
                                                 layout.slot(work.block, column, rows[b]));
    });
    unrolled<batch>([&](int b)
                        INLINED { Together<Real, batch>::split(points, b, work.point(column, rows[b])); });
    if (finds_maxima) maxima.include(form, points, stage.mesh, column);
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Work& work, int end, int place) const {
    const Layout& layout = stage.mesh.layout;
    const int side = 2 * Axis + end;
    const int first = Axis == 0 ? work.span[1].begin + place * lanes : (work.span[0].begin + place) * lanes;
    const Vec<Link, 2> links{work.block * layout.pack_stride + layout.face(side),
                             stage.mesh.link(work.block, side, 0)};
    const auto state_of = [&](int b) INLINED {
      if (Axis == 1 && links[b] >= 0) {
        return stage.mesh.load<Real, Form::stored>(stage.input.values, links[b] + layout.offset(first, 0));
      }
      return StateWithGhosts::gather<Real, Form::stored>([&](int index) INLINED {
        return stage.input.find_twin(layout, links[b], Axis,
                                     first + index < layout.rows ? first + index : first);
      });
    };
    Vec<Point, 2> twins;
    Vec<Values, 2> c;
    // A GPU takes the two in turn: HIP's compiler leaves Several in memory.
    unrolled<2 / batch>([&](int first_twin) INLINED {
      const auto points =
          points_of<Real, batch>(form, [&](int b) INLINED { return state_of(first_twin + b); });
      const auto coefficients = form.dissipation(points).coefficient[Axis];
      unrolled<batch>([&](int b) INLINED {
        Together<Real, batch>::split(points, b, twins[first_twin + b]);
        Together<Real, batch>::split(coefficients, b, c[first_twin + b]);
      });
    });
    const double lift = stage.mesh.row(Axis, 0).lift;
    work.faces[side * tiles.longest_side + place] =
        interface_rate<Axis>(form, twins[0], twins[1], end == 0 ? -lift : lift,
                             scaled_maximum(lift * stage.interface_strength, c[0], c[1]));
  }

  /// D f and S g/(2w) at one column of one row.
  struct Sums {
    Vec<Real, Form::terms> derivatives{};
    Values dissipation{};

    template <int Axis, class Value, class Factor>
    BILLOW_INLINE void add(const Form& equation, Factor derivative, Factor damping, const Point& model,
                           const double* at) {
      add_members<Value>(derivatives, derivative, equation.template differentiated<Axis>(model), model, at);
      add_members<Value>(dissipation, damping, equation.template entropy_variables<Axis>(model), model, at);
    }
  };

  /// Along x a column's nodes differ in their coefficients and share their neighbours, so each neighbour is
  /// broadcast to a pack of coefficients. That needs no shuffles, and the closures are no special case.
  BILLOW_INLINE void sum_along_x(const Work& work, int column, const Rows& rows,
                                 Vec<Sums, count>& sums) const {
    const Band& band = stage.mesh.column_bands(column);
    const Index next_column = work.strides[0] * Index{sizeof(Element) / sizeof(double)} - lanes;
    Vec<const double*, count> at;
    for (int b = 0; b < count; ++b)
      at[b] = first_double(work.point(band.first / lanes, rows[b])) + band.first % lanes;
    const double* entry = &stage.mesh.coefficients(band.start);
    for (int node = band.first; node < band.first + band.count; ++node, entry += 2 * lanes) {
      const Index step = (node & (lanes - 1)) == lanes - 1 ? 1 + next_column : 1;
      unrolled<count>([&](int b) INLINED {
        sums[b].template add<0, double>(form, as<Real>(entry[0]), as<Real>(entry[lanes]), work.points[0],
                                        at[b]);
        at[b] += step;
      });
    }
  }

  /// Along y the rows of a batch share their neighbours.
  BILLOW_INLINE void sum_along_y(const Work& work, int column, const Rows& rows,
                                 Vec<Sums, count>& sums) const {
    const Band& band = stage.mesh.row_bands(rows[0] / batch);
    const Element* start = &work.element(column, band.first);
    for (int k = 0; k < band.count; ++k) {
      const Index entry = band.start + Index{2} * k * batch;
      unrolled<count>([&](int b) INLINED {
        sums[b].template add<dimension - 1, Real>(form, stage.mesh.coefficients(entry + b),
                                                  stage.mesh.coefficients(entry + batch + b), work.points[0],
                                                  first_double(start[k * (lanes > 1 ? 1 : work.strides[1])]));
      });
    }
  }

  BILLOW_INLINE void advance(const Work& work, int column, const Rows& rows) const {
    const Layout& layout = stage.mesh.layout;
    Vec<Values, count> split;
    Vec<Values, count> forcing;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      Vec<Sums, count> sums;
      a == 0 ? sum_along_x(work, column, rows, sums) : sum_along_y(work, column, rows, sums);
      unrolled<count>([&](int b) INLINED {
        const auto divergence = form.template divergence<a>(work.point(column, rows[b]), sums[b].derivatives);
        for (int k = 0; k < variables; ++k) {
          const Real dissipation = work.maxima[a * variables + k] * sums[b].dissipation[k];
          split[b][k] = a == 0 ? divergence[k] : split[b][k] + divergence[k];
          forcing[b][k] = a == 0 ? dissipation : forcing[b][k] + dissipation;
        }
      });
    });
    unrolled<count>([&](int b) INLINED {
      if (b > 0 && rows[b] == rows[b - 1]) return;
      const Index offset = layout.slot(work.block, column, rows[b]);
      stage.prefetch_update<Real, variables>(offset + layout.column_stride);
      const Point& point = work.point(column, rows[b]);
      stage.add_sources(form, point, offset, forcing[b]);
      Values rate = form.rate(point, split[b], forcing[b]);
      add_interfaces(work, column, rows[b], rate);
      // Lanes past the end of the block stand still.
      stage.update(offset, rate, stage.step * live_lanes<Real>(stage.mesh, column));
    });
  }

  BILLOW_INLINE void add_interfaces(const Work& work, int column, int j, Values& rate) const {
    const int last = stage.mesh.layout.nodes - 1;
    const int row = j - work.span[1].begin;
    for (int end = 0; end < 2; ++end) {
      if (column == end * last / lanes) {
        const Values& face = work.faces[end * tiles.longest_side + row / lanes];
        for (int k = 0; k < variables; ++k)
          rate[k] +=
              is_lane<Real>(end * last % lanes) ? splat<Real>(first_double(face[k])[row % lanes]) : Real{};
      }
      if (dimension > 1 && j == end * last) {
        add_to(rate, work.faces[(2 + end) * tiles.longest_side + column - work.span[0].begin]);
      }
    }
  }
};

}  // namespace billow
