#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <span>

namespace billow {

using PlanePoint = std::array<double, 2>;

inline double distance_between(const PlanePoint& a, const PlanePoint& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1]);
}

/// An anticlockwise rotation of vectors in the plane.
struct Rotation {
  double cosine{1}, sine{0};

  /// Returns the rotation that takes one direction onto another. Within rounding of a right angle, it is
  /// exact.
  static Rotation between(const PlanePoint& from, const PlanePoint& to);

  [[nodiscard]] bool is_none() const { return cosine == 1 && sine == 0; }
  /// Says whether the rotation mixes x and y, which a multiple of a right angle does not.
  [[nodiscard]] bool is_oblique() const { return cosine != 0 && sine != 0; }
  [[nodiscard]] Rotation inverse() const { return {cosine, -sine}; }
  [[nodiscard]] PlanePoint operator()(const PlanePoint& vector) const {
    return {cosine * vector[0] - sine * vector[1], sine * vector[0] + cosine * vector[1]};
  }
};

/// A point of a periodic boundary, and the same point of that boundary's copy.
struct PointAndCopy {
  PlanePoint original, copy;
};

/// A motion is the shift or the rotation of the plane that takes `anchor.original` to `anchor.copy`, and
/// rotates vectors by `rotation`.
struct Motion {
  PointAndCopy anchor{};
  Rotation rotation{};

  /// Returns the shift of the first pair.
  static Motion shift_of(std::span<const PointAndCopy> pairs) { return {pairs.front(), {}}; }
  /// Returns the only rotation that could fit the pairs. If it leaves one of them in place, as at the tip of
  /// a wedge, it does so exactly.
  static Motion rotation_of(std::span<const PointAndCopy> pairs);

  [[nodiscard]] PlanePoint operator()(const PlanePoint& point) const;
  /// Returns the first pair whose original the motion does not take to within `tolerance` of the copy.
  [[nodiscard]] std::optional<std::size_t> first_misfit(std::span<const PointAndCopy> pairs,
                                                        double tolerance) const;
};

}  // namespace billow
