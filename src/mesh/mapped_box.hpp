#pragma once

#include <functional>

#include "src/mesh/block_mesh.hpp"
#include "src/mesh/box.hpp"

namespace billow {

/// A box that a map bends.
class MappedBox final : public BlockMesh {
 public:
  using Map = std::function<std::array<double, 2>(double box_x, double box_y)>;

  /// Throws InputError unless a shift or a rotation takes each periodic side onto the opposite one.
  MappedBox(const Box& box, std::array<bool, max_dimension> is_periodic, Map map);

  [[nodiscard]] BlockId blocks() const override { return BlockId{box_.blocks[0]} * box_.blocks[1]; }
  [[nodiscard]] Neighbour across(BlockId block, int face) const override;
  [[nodiscard]] Place place(BlockId block, double xi, double eta) const override;
  [[nodiscard]] std::string name_of(BlockId block) const override;
  [[nodiscard]] Partition share(int ranks) const override { return {box_.blocks, ranks}; }

 private:
  /// `shares` of the box's extent.
  [[nodiscard]] Place at(std::array<double, 2> shares) const;
  /// That of the motion which takes the lower side along an axis onto the upper one.
  [[nodiscard]] Rotation find_rotation(int axis) const;

  Box box_;
  BoxGraph graph_;
  Map map_;
  std::array<Rotation, max_dimension> rotations_{};
};

}  // namespace billow
