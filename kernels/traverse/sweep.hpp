#pragma once

// How a lone thread takes packs of whole blocks. At degree 3 a block has as many twins as nodes, and Points
// are the dearest part of a stage. So the thread evaluates each pack `reach` turns before its own, and keeps
// it for as many after. WorkList puts the packs in an order in which most neighbours are that near.

#include "kernels/traverse/evaluated.hpp"
#include "kernels/traverse/whole_blocks.hpp"

namespace billow {

/// The twins along one face of a block.
template <class Own>
struct FaceTwins {
  const typename Own::Element* points;
  int stride;
  const typename Own::Maxima::AtEnd* ends;
};

/// A pack whose turn it is.
template <class Form, class Real, class Maxima>
struct Turn : Evaluated<Form, Real, Maxima> {
  Index pack;
  Index next_advanced, next_evaluated;  ///< The packs to prefetch.
  Vec<FaceTwins<Evaluated<Form, Real, Maxima>>, 2 * Form::dimension> twins;

  [[nodiscard]] BILLOW_INLINE const auto& twin(int side, int line) const {
    return twins[side].points[line * twins[side].stride];
  }
  [[nodiscard]] BILLOW_INLINE const auto& twin_end(int side, int line) const {
    return twins[side].ends[line * 2 * Form::dimension];
  }
};

template <class Kernel, class Maxima>
class Sweep {
  using Form = typename Kernel::Form;
  using Real = typename Kernel::Real;
  using Own = Evaluated<Form, Real, Maxima>;
  using State = Vec<Real, Form::stored>;
  static constexpr int sides = 2 * Form::dimension;

 public:
  using Block = Turn<Form, Real, Maxima>;

  template <class Cursor>
  BILLOW_INLINE Sweep(const Kernel& kernel, Cursor& cursor) : kernel_(kernel) {
    const Layout& layout = kernel.stage.mesh.layout;
    for (int place = 0; place <= 2 * layout.reach; ++place)
      ring_[place] = Own::carve(cursor, Index{kernel.columns()} * kernel.rows(), kernel.rows());
    for (int side = 0; side < sides; ++side) spare_[side] = Own::carve(cursor, kernel.rows(), kernel.rows());
    states_ = cursor.template take<State>(kernel.rows());
  }

  /// Calls advance(Block) for each pack in one thread's share of the work, if is_wanted(its place in the
  /// work).
  template <class IsWanted, class Advance>
  BILLOW_INLINE void run(const SoloTeam& team, Index share, const IsWanted& is_wanted,
                         const Advance& advance) const {
    const Stage& stage = kernel_.stage;
    const int reach = stage.mesh.layout.reach;
    const auto total = static_cast<Index>(stage.work.size());
    const Index begin = share * total / team.league_size;
    const Index end = (share + 1) * total / team.league_size;
    const auto pack_at = [&](Index turn) INLINED { return stage.work(turn < end ? turn : end - 1); };
    Vec<bool, 2 * most_reach + 1> is_evaluated{};
    int here = 0;
    const auto place = [&](int later) INLINED {
      const int sum = here + later;
      return sum < 0 ? sum + 2 * reach + 1 : (sum > 2 * reach ? sum - 2 * reach - 1 : sum);
    };
    for (Index turn = begin - reach; turn < end; ++turn, here = here == 2 * reach ? 0 : here + 1) {
      const bool evaluates = is_evaluated[place(reach)] = turn + reach < end && is_wanted(turn + reach);
      if (evaluates)
        evaluate(stage.work(turn + reach), ring_[place(reach)], pack_at(turn < begin ? begin : turn + 1));
      if (!is_evaluated[here]) continue;
      Block block{ring_[here], stage.work(turn), pack_at(turn + 1), pack_at(turn + reach + 1), {}};
      for (int side = 0; side < sides; ++side) {
        const int later = reach == 0 ? 0 : stage.mesh.turns_later(block.pack * sides + side);
        const bool is_kept = later != 0 && is_evaluated[place(later)];
        if (is_kept) block.twins[side] = face_of(ring_[place(later)], side ^ 1);
        if (!is_kept || !have_one_normal(block, side)) block.twins[side] = evaluate_twins(block.pack, side);
      }
      advance(block);
    }
  }

  /// The Points of some rows of a column. They run on into the next columns if the block is kept whole.
  BILLOW_INLINE void find_rows(Index pack, int column, const Stretch& rows,
                               typename Own::Element* points) const {
    const Stage& stage = kernel_.stage;
    const Layout& layout = stage.mesh.layout;
    const Index offset = kernel_.slot(pack, column, rows.begin);
    find_points<Real>(kernel_.form, stage.mesh,
                      {&stage.input.values(offset), layout.row_stride, offset, layout.row_stride, rows.size(),
                       kernel_.is_kept_whole() ? 0 : layout.column_stride},
                      points);
  }

 private:
  /// A block that is too wide to keep gets its maxima here, and its Points again as they are needed.
  BILLOW_INLINE void evaluate(Index pack, const Own& own, Index next_advanced) const {
    const int columns = kernel_.nodes();
    const int at_once = kernel_.rows() <= 20 ? columns : 1;  // Their Points stay in the cache.
    const Stage& stage = kernel_.stage;
    const Index next = kernel_.slot(next_advanced, 0, 0);
    const Upcoming upcoming{
        {stage.output.data() + next, stage.base_count > 0 ? stage.bases[0].data() + next : nullptr},
        stage.mesh.layout.row_stride};
    for (int i = 0; i < columns; i += at_once) {
      auto* points = &kernel_.at(own.points, kernel_.is_kept_whole() ? i : 0, 0);
      find_rows(pack, i, {0, at_once * kernel_.rows()}, points);
      find_dissipation(kernel_.form, Own{points, own.ends, own.maxima}, i, i + at_once, columns,
                       kernel_.rows(), at_once == columns ? upcoming : Upcoming{});
    }
  }

  [[nodiscard]] BILLOW_INLINE FaceTwins<Own> face_of(const Own& own, int side) const {
    const int along = side % 2 * (kernel_.nodes() - 1);
    return {side < 2 ? &kernel_.at(own.points, along, 0) : &kernel_.at(own.points, 0, along),
            side < 2 ? 1 : kernel_.rows(), &own.end_of(side / 2, 0, side % 2)};
  }

  /// A twin takes the metric of the node that looks at it. Its own serves only if that gives the same bits.
  [[nodiscard]] BILLOW_INLINE bool have_one_normal(const Block& block, int side) const {
    if constexpr (IsCurved<Form>) {
      if (!divides_quickly) return false;  // Then c of one axis shares a division with that of the other.
      const FaceTwins<Own> own = face_of(block, side);
      BitsOf<Real> differences{};
      for (int line = 0; line < kernel_.rows(); ++line) {
        const auto& inner = own.points[line * own.stride].metric.normal[side / 2];
        const auto& outer = block.twin(side, line).metric.normal[side / 2];
        for (int k = 0; k < inner.count; ++k)
          differences |= bits_as<BitsOf<Real>>(inner[k]) ^ bits_as<BitsOf<Real>>(outer[k]);
      }
      return !any(differences != 0);
    }
    return true;
  }

  /// As a block that is one node thick.
  [[nodiscard]] BILLOW_INLINE FaceTwins<Own> evaluate_twins(Index pack, int side) const {
    const Stage& stage = kernel_.stage;
    const Layout& layout = stage.mesh.layout;
    const int lines = kernel_.rows();
    for (int line = 0; line < lines; ++line)
      assign(states_[line], stage.input.template twins<Real, Form::stored>(stage.mesh, pack, side, line));
    const Own& spare = spare_[side];
    find_points<Real>(kernel_.form, stage.mesh,
                      {reinterpret_cast<const double*>(states_), Form::stored * width<Real>,
                       pack * layout.pack_stride + layout.face(side), layout.along_face(side / 2, 1), lines},
                      spare.points);
    const int columns = side < 2 ? 1 : lines;
    find_dissipation(kernel_.form, spare, 0, columns, columns, side < 2 ? lines : 1);
    return {spare.points, 1, &spare.end_of(side / 2, 0, 0)};
  }

  const Kernel& kernel_;
  Vec<Own, 2 * most_reach + 1> ring_{};
  Vec<Own, sides> spare_{};
  State* states_;
};

}  // namespace billow
