#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "src/mesh/block_mesh.hpp"

namespace billow {

/// A mesh without its solid blocks. The faces that this opens are one more side.
class CarvedMesh final : public BlockMesh {
 public:
  CarvedMesh(std::shared_ptr<const BlockMesh> whole, const std::function<bool(const Place& centre)>& is_solid,
             int new_side)
      : whole_(std::move(whole)), side_(new_side) {
    bounds = whole_->bounds;
    origin = whole_->origin;
    radius = whole_->radius;
    key = whole_->key;
    cure = whole_->cure;
    for (BlockId block = 0; block < whole_->blocks(); ++block) {
      Place centre = whole_->place(block, 0.5, 0.5);
      for (int axis = 0; axis < 2; ++axis) centre[axis] += origin[axis];
      numbers_.push_back(is_solid(centre) ? -1 : static_cast<int>(kept_.size()));
      if (numbers_.back() >= 0) kept_.push_back(static_cast<int>(block));
    }
    rotated_boundaries = whole_->rotated_boundaries;
    for (BlockId face = 0; whole_->has_rotated_joins && !has_rotated_joins && face < 4 * blocks(); ++face)
      has_rotated_joins = !across(face / 4, static_cast<int>(face % 4)).rotation.is_none();
  }

  [[nodiscard]] BlockId blocks() const override { return std::ssize(kept_); }
  [[nodiscard]] Neighbour across(BlockId block, int face) const override {
    Neighbour next = whole_->across(kept_[block], face);
    if (next.boundary >= 0) return next;
    next.block = numbers_[next.block];
    return next.block >= 0 ? next : Neighbour{.boundary = side_};
  }
  [[nodiscard]] Place place(BlockId block, double xi, double eta) const override {
    return whole_->place(kept_[block], xi, eta);
  }
  [[nodiscard]] std::string name_of(BlockId block) const override { return whole_->name_of(kept_[block]); }

 private:
  std::shared_ptr<const BlockMesh> whole_;
  int side_;
  std::vector<int> kept_, numbers_;  ///< Each block's number in the whole mesh, and the reverse.
};

}  // namespace billow
