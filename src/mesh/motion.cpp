#include "src/mesh/motion.hpp"

#include <algorithm>

namespace billow {
namespace {

PlanePoint displacement(const PlanePoint& from, const PlanePoint& to) {
  return {to[0] - from[0], to[1] - from[1]};
}

}  // namespace

Rotation Rotation::between(const PlanePoint& from, const PlanePoint& to) {
  // This is some dozens of rounding errors, which is what a formula with pi or a file of 16 digits leaves.
  constexpr double rounding = 1e-14;
  const double angle = std::atan2(from[0] * to[1] - from[1] * to[0], from[0] * to[0] + from[1] * to[1]);
  const Rotation rotation{std::cos(angle), std::sin(angle)};
  if (std::abs(rotation.sine) < rounding) return {std::copysign(1.0, rotation.cosine), 0};
  if (std::abs(rotation.cosine) < rounding) return {0, std::copysign(1.0, rotation.sine)};
  return rotation;
}

Motion Motion::rotation_of(std::span<const PointAndCopy> pairs) {
  const PointAndCopy near = std::ranges::min(
      pairs, {}, [](const PointAndCopy& pair) { return distance_between(pair.original, pair.copy); });
  const PointAndCopy far = std::ranges::max(
      pairs, {}, [&](const PointAndCopy& pair) { return distance_between(pair.original, near.original); });
  return {near,
          Rotation::between(displacement(near.original, far.original), displacement(near.copy, far.copy))};
}

PlanePoint Motion::operator()(const PlanePoint& point) const {
  const auto [start, step] = rotation.is_none()
                                 ? std::array{point, displacement(anchor.original, anchor.copy)}
                                 : std::array{anchor.copy, rotation(displacement(anchor.original, point))};
  return {start[0] + step[0], start[1] + step[1]};
}

std::optional<std::size_t> Motion::first_misfit(std::span<const PointAndCopy> pairs, double tolerance) const {
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    if (distance_between((*this)(pairs[k].original), pairs[k].copy) > tolerance) return k;
  }
  return std::nullopt;
}

}  // namespace billow
