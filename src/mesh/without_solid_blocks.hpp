#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "src/mesh/geometry.hpp"

namespace billow {

/// This geometry leaves out the solid blocks of another. The faces that this opens form one more boundary.
class WithoutSolidBlocks final : public Geometry {
 public:
  WithoutSolidBlocks(std::shared_ptr<const Geometry> whole,
                     const std::function<bool(BlockId block, const Place& centre)>& is_solid,
                     int new_boundary);

  [[nodiscard]] BlockId blocks() const override { return std::ssize(kept_); }
  [[nodiscard]] Neighbour across(BlockId block, int face) const override;
  [[nodiscard]] Place place_from_origin(BlockId block, const UnitPoint& within) const override {
    return whole_->place_from_origin(kept_[block], within);
  }
  [[nodiscard]] std::string name_of(BlockId block) const override { return whole_->name_of(kept_[block]); }

 private:
  std::shared_ptr<const Geometry> whole_;
  int new_boundary_;
  std::vector<int> kept_;  ///< This holds each block's number in the whole geometry.
  /// This holds the number here of each block of the whole, or -1 if it is solid.
  std::vector<int> numbers_;
};

}  // namespace billow
