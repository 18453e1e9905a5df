#include "src/mesh/without_solid_blocks.hpp"

namespace billow {

WithoutSolidBlocks::WithoutSolidBlocks(
    std::shared_ptr<const Geometry> whole,
    const std::function<bool(BlockId block, const Place& centre)>& is_solid, int new_boundary)
    : whole_(std::move(whole)), new_boundary_(new_boundary) {
  bounds = whole_->bounds;
  block_widths = whole_->block_widths;
  origin = whole_->origin;
  radius = whole_->radius;
  rotated_boundaries = whole_->rotated_boundaries;
  key = whole_->key;
  cure = whole_->cure;
  for (BlockId block = 0; block < whole_->blocks(); ++block) {
    const bool is_kept = !is_solid(block, whole_->place(block, {0.5, 0.5}));
    numbers_.push_back(is_kept ? static_cast<int>(kept_.size()) : -1);
    if (is_kept) kept_.push_back(static_cast<int>(block));
  }
  // The solid blocks may have taken all the rotated joins with them.
  for (BlockId block = 0; whole_->has_rotated_joins && !has_rotated_joins && block < blocks(); ++block) {
    for (int face = 0; face < faces_per_block(); ++face) {
      if (!across(block, face).rotation.is_none()) has_rotated_joins = true;
    }
  }
}

Neighbour WithoutSolidBlocks::across(BlockId block, int face) const {
  Neighbour next = whole_->across(kept_[block], face);
  if (next.boundary >= 0) return next;
  next.block = numbers_[next.block];
  return next.block >= 0 ? next : Neighbour{.boundary = new_boundary_};
}

}  // namespace billow
