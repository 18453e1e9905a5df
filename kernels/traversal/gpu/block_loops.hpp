#pragma once

#include "kernels/method/line_part.hpp"
#include "kernels/traversal/block_frame.hpp"

namespace billow {

/// Where a block and its neighbours lie. A team loads this once. A load that had to wait for another would
/// take twice as long, even from the cache, which answers in order.
template <int Axes>
struct BlockHeader {
  Index bundle;
  Vec<Link, 2 * Axes> links;

  /// Returns the state across the interface at one end of a line, with the metric of the node that looks at
  /// it.
  template <int Axis, class Frame>
  [[nodiscard]] BILLOW_INLINE auto inputs_across(const Frame& frame, int end, int line) const {
    using Form = typename Frame::Form;
    const Stage& stage = frame.stage;
    return stage.mesh.inputs_at<Form>(follow_link<Form::stored>(stage.input, stage.mesh.layout, frame.shape(),
                                                                links[2 * Axis + end], Axis, line),
                                      frame.position(bundle, frame.shape().end_of(Axis, end, line)));
  }
};

/// Returns how many doubles apart a team keeps its blocks in scratch memory. Then four lines of each of four
/// blocks fall in different banks.
template <class Kernel>
BILLOW_INLINE int block_spacing(const Kernel& kernel) {
  constexpr int header = sizeof(BlockHeader<Kernel::Frame::axes>) / sizeof(double);
  return (header + static_cast<int>(scratch_size(kernel)) + 3) / 8 * 8 + 4;
}

/// Returns how many threads a block of DG keeps busy, with one for each part of each line.
template <class Frame>
BlockThreads threads_of_lines(const Frame& frame) {
  return {frame.rows() * parts_of_lines(frame), Frame::axes};
}

/// Returns the doubles of a team's scratch memory that BlockLoops::fetch_operators() needs.
template <class Frame>
BILLOW_INLINE int operator_scratch(const Frame& frame) {
  return Frame::is_unrolled ? 0 : Frame::axes * DenseOperator::size(frame.nodes());
}

/// The loops of a GPU's team over the blocks of one task. The first kernel.common_scratch() doubles of the
/// scratch memory are the team's. Each block has its own part of the rest, which kernel.lay_out(cursor)
/// arranges. kernel.block(frame, header, scratch) makes what the loops' bodies are given.
template <class Kernel, class Team>
struct BlockLoops {
  using Frame = typename Kernel::Frame;
  using Header = BlockHeader<Frame::axes>;
  static constexpr int faces = 2 * Frame::axes;

  const Kernel& kernel;
  const Team& team;
  int count;
  double* memory;
  Frame frame{kernel.frame()};

  /// It ends with a barrier.
  BILLOW_INLINE BlockLoops(const Kernel& own_kernel, const Team& own_team, const Work& work, Index task,
                           double* scratch)
      : kernel(own_kernel), team(own_team), count(work.items_in(task)), memory(scratch) {
    team.for_each(Constant<1>{}, count,
                  [&](int /*unused*/, int index) INLINED { header(index).bundle = work.item(task, index); });
    team.barrier();
  }

  [[nodiscard]] BILLOW_INLINE Header& header(int index) const {
    return *reinterpret_cast<Header*>(memory + kernel.common_scratch() + index * block_spacing(kernel));
  }
  [[nodiscard]] BILLOW_INLINE auto block(int index) const {
    ScratchCursor<true> cursor{reinterpret_cast<double*>(&header(index) + 1)};
    return kernel.block(frame, header(index), kernel.lay_out(cursor));
  }

  /// Returns where the values of DG's operators will be after a barrier.
  [[nodiscard]] BILLOW_INLINE const double* fetch_operators(const DenseOperators& dense) const {
    if constexpr (Frame::is_unrolled) {
      static_assert(decltype(frame.nodes())::value == 4);
#ifdef __HIP_DEVICE_COMPILE__  // Arguments would take more scalar registers than AMD's GPUs have.
      return dense.values.data();
#else
      return dense.of_four_nodes.values;
#endif
    } else {
      team.for_each(Constant<1>{}, operator_scratch(frame),
                    [&](int /*unused*/, int k) INLINED { memory[k] = dense.values[k]; });
      return memory;
    }
  }

  /// Calls body(block, node, load(block, node)) for each node. A thread takes so many nodes at once, as in
  /// GpuTeam::for_each_loaded(). With `FetchesLinks`, it loads those of the headers meanwhile.
  template <int Rounds, bool FetchesLinks, class Load, class Body>
  BILLOW_INLINE void for_each_loaded(const Load& load, const Body& body) const {
    using Values = decltype(load(block(0), NodeIndex{}));
    struct Loaded {
      Values values;
      Link link;
    };
    team.template for_each_loaded<Rounds>(
        count, frame.nodes(), frame.rows(),
        [&](int index, int i, int row) INLINED {
          const int number = i + row * frame.nodes();
          return Loaded{load(block(index), NodeIndex{i, row}),
                        FetchesLinks && number < faces
                            ? frame.stage.mesh.links[header(index).bundle * faces + number]
                            : 0};
        },
        [&](int index, int i, int row, const Loaded& loaded) INLINED {
          if (const int number = i + row * frame.nodes(); FetchesLinks && number < faces)
            header(index).links[number] = loaded.link;
          body(block(index), NodeIndex{i, row}, loaded.values);
        });
  }
  /// Calls body(block, node, Point) for each node in that way, and fetches the links.
  template <int Rounds, class Body>
  BILLOW_INLINE void evaluate(const Body& body) const {
    const Stage& stage = frame.stage;
    for_each_loaded<Rounds, true>(
        [&](const auto& own, NodeIndex node) INLINED {
          return stage.mesh.load_inputs<typename Frame::Form, double>(stage.input.own, own.position(node));
        },
        [&](const auto& own, NodeIndex node, const auto& inputs)
            INLINED { body(own, node, frame.form.point(inputs)); });
  }

  /// Calls body(block, i, j) for each block, i < columns and j < rows.
  template <class Columns, class Rows, class Body>
  BILLOW_INLINE void for_each(Columns columns, Rows rows, const Body& body) const {
    team.for_each_in_blocks(count, columns, rows,
                            [&](int index, int i, int j) INLINED { body(block(index), i, j); });
  }
  template <class Body>
  BILLOW_INLINE void for_each_block(const Body& body) const {
    team.for_each(Constant<1>{}, count, [&](int /*unused*/, int index) INLINED { body(block(index)); });
  }
  /// Calls body(block, node).
  template <class Body>
  BILLOW_INLINE void for_each_node(const Body& body) const {
    for_each(frame.nodes(), frame.rows(), [&](const auto& own, int i, int row) INLINED {
      body(own, NodeIndex{i, row});
    });
  }
  /// Calls body(Constant<axis>, block, line) for each line.
  template <class Body>
  BILLOW_INLINE void for_each_line(const Body& body) const {
    team.template for_each_by_axis<Frame::axes>(count, frame.rows(), Constant<1>{},
                                                [&](auto axis, int index, int line, int /*unused*/)
                                                    INLINED { body(axis, block(index), line); });
  }
  /// Calls body(block, LinePart) for each part of each line of DG.
  template <class Body>
  BILLOW_INLINE void for_each_part(const double* operators, const Body& body) const {
    team.template for_each_by_axis<Frame::axes>(
        count, frame.rows(), parts_of_lines(frame), [&](auto axis, int index, int line, int part) INLINED {
          body(block(index), LinePart<decltype(axis)::value, Frame>{frame, operators, header(index).bundle,
                                                                    line, part, header(index).links.values});
        });
  }
};

}  // namespace billow
