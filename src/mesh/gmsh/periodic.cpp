#include "src/mesh/gmsh/periodic.hpp"

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"

namespace billow {
namespace {

/// Meshers copy a curve only to some digits. A node may be off by this fraction of the distance between the
/// two curves, or of their length, which allows for files in single precision.
constexpr double copying_error = 1e-6;

/// A periodic boundary, or a connected part of one, that looks for its partner.
class Boundary {
 public:
  Boundary(const Faces& faces, std::string boundary_name, std::vector<FaceId> members)
      : name(std::move(boundary_name)), own(std::move(members)), faces_(&faces) {
    PlanePoint low = faces.head(own.front());
    PlanePoint high = low;
    for (const FaceId face : own) {
      for (int k = 0; k < 2; ++k) {
        centre_[k] += (faces.head(face)[k] + faces.tail(face)[k]) / (2 * static_cast<double>(own.size()));
        low[k] = std::min(low[k], faces.head(face)[k]);
        high[k] = std::max(high[k], faces.head(face)[k]);
      }
    }
    axis_ = high[0] - low[0] > high[1] - low[1] ? 0 : 1;
    std::ranges::stable_sort(own, {}, [&](FaceId face) { return faces.head(face)[axis_]; });
  }

  /// Returns every way in which a shift, or else a rotation, takes this boundary onto the other one. Any such
  /// motion takes centre to centre, so one more point settles it.
  [[nodiscard]] std::vector<Seam> ways_onto(const Boundary& other, bool by_rotation) const {
    std::vector<Seam> ways;
    if (own.size() != other.own.size()) return ways;
    const PlanePoint far = faces_->tail(std::ranges::max(
        own, {}, [&](FaceId face) { return distance_between(faces_->tail(face), centre_); }));
    const double radius = distance_between(far, centre_);
    // This wider tolerance only sifts the candidates, and motion_of() has the last word.
    constexpr double sifting_factor = 10;
    const double tolerance =
        sifting_factor * copying_error * (radius + distance_between(centre_, other.centre_));
    const auto try_motion = [&](const Rotation& rotation) {
      const std::optional<Seam> seam = onto(other, {{centre_, other.centre_}, rotation}, tolerance);
      const std::optional<Motion> motion = seam ? motion_of(*faces_, *seam) : std::nullopt;
      if (motion && motion->rotation.is_none() != by_rotation) ways.push_back(*seam);
    };
    if (!by_rotation) {
      try_motion({});
      return ways;
    }
    for (const FaceId face : other.own) {
      const PlanePoint& image = faces_->head(face);
      if (std::abs(distance_between(image, other.centre_) - radius) > tolerance) continue;
      try_motion(Rotation::between({far[0] - centre_[0], far[1] - centre_[1]},
                                   {image[0] - other.centre_[0], image[1] - other.centre_[1]}));
    }
    return ways;
  }

  std::string name;
  /// These faces are sorted by their heads, along the axis on which the heads spread the most.
  std::vector<FaceId> own;

 private:
  [[nodiscard]] std::optional<Seam> onto(const Boundary& other, const Motion& motion,
                                         double tolerance) const {
    Seam seam;
    for (const FaceId face : own) {
      // An end may be off by at most a quarter of its face's length.
      const double within = std::min(tolerance, distance_between(faces_->tail(face), faces_->head(face)) / 4);
      const FaceId copy = other.face_between(motion(faces_->head(face)), motion(faces_->tail(face)), within);
      if (copy < 0 || faces_->order(copy) != faces_->order(face)) return std::nullopt;
      seam.push_back({copy, face});
    }
    return seam;
  }

  /// Returns the face that runs between these points, or -1 if there is none.
  [[nodiscard]] FaceId face_between(const PlanePoint& tail, const PlanePoint& head, double within) const {
    const auto coordinate = [&](FaceId face) { return faces_->head(face)[axis_]; };
    for (auto face = std::ranges::lower_bound(own, head[axis_] - within, {}, coordinate);
         face != own.end() && coordinate(*face) <= head[axis_] + within; ++face) {
      if (distance_between(faces_->head(*face), head) <= within &&
          distance_between(faces_->tail(*face), tail) <= within)
        return *face;
    }
    return -1;
  }

  const Faces* faces_;
  PlanePoint centre_{};
  int axis_{0};
};

/// Returns the parts of a boundary that share no node.
std::vector<Boundary> connected_parts(const Faces& faces, const Boundary& whole) {
  std::multimap<int, FaceId> at_node;
  for (const FaceId face : whole.own) {
    for (const int end : faces.ends(face)) at_node.emplace(end, face);
  }
  std::vector<Boundary> parts;
  while (!at_node.empty()) {
    std::vector<FaceId> part;
    for (std::vector<int> nodes{at_node.begin()->first}; !nodes.empty();) {
      const int node = nodes.back();
      nodes.pop_back();
      while (const auto entry = at_node.extract(node)) {
        const auto [first, last] = faces.ends(entry.mapped());
        if (node == first) part.push_back(entry.mapped());
        nodes.push_back(node == first ? last : first);
      }
    }
    parts.emplace_back(faces, whole.name, std::move(part));
  }
  return parts;
}

/// Moves the pairs that fit out of `unpaired` and into `seams`.
void pair_off(std::vector<Boundary>& unpaired, bool by_rotation, std::vector<Seam>& seams) {
  struct Way {
    std::size_t original, copy;
    Seam seam;
  };
  std::vector<Way> ways;
  for (std::size_t a = 0; a < unpaired.size(); ++a) {
    for (std::size_t b = a + 1; b < unpaired.size(); ++b) {
      for (Seam& seam : unpaired[a].ways_onto(unpaired[b], by_rotation))
        ways.push_back({a, b, std::move(seam)});
    }
  }
  for (Way& way : ways) {
    for (const std::size_t each : {way.original, way.copy}) {
      if (unpaired[each].own.empty()) {
        throw InputError(
            fmt::format("the periodic side '{}' could be joined in more than one way; in Gmsh, say which "
                        "with Periodic Curve",
                        unpaired[each].name));
      }
      unpaired[each].own.clear();
    }
    seams.push_back(std::move(way.seam));
  }
  std::erase_if(unpaired, [](const Boundary& boundary) { return boundary.own.empty(); });
}

}  // namespace

std::optional<Motion> motion_of(const Faces& faces, const Seam& seam, const std::vector<Motion>& known) {
  std::vector<PointAndCopy> pairs;
  double size = 0;
  for (const FacePair& pair : seam) {
    for (int k = 0; k <= faces.order(pair.copy); ++k) {
      pairs.push_back(
          {faces.shapes.points[faces.original_node(pair, k)], faces.shapes.points[faces.node(pair.copy, k)]});
      size = std::max({size, distance_between(pairs.back().original, pairs.back().copy),
                       distance_between(pairs.back().original, pairs.front().original)});
    }
  }
  const auto fits = [&](const Motion& motion) { return !motion.first_misfit(pairs, copying_error * size); };
  if (const Motion shift = Motion::shift_of(pairs); fits(shift)) return shift;
  if (const auto found = std::ranges::find_if(known, fits); found != known.end()) return *found;
  if (const Motion rotation = Motion::rotation_of(pairs); fits(rotation)) return rotation;
  return std::nullopt;
}

std::vector<Seam> pair_boundaries(const Faces& faces,
                                  const std::map<std::string, std::vector<FaceId>>& named) {
  std::vector<Seam> seams;
  std::vector<Boundary> unpaired;
  for (const auto& [name, members] : named) unpaired.emplace_back(faces, name, members);
  for (const bool by_rotation : {false, true}) {
    pair_off(unpaired, by_rotation, seams);
    // Where two names are left, they were meant for each other. Two parts of one of them that lie in a line
    // are rotated copies, and must not hide that the two do not fit.
    if (by_rotation && unpaired.size() > 1) break;
    std::erase_if(unpaired, [&](const Boundary& whole) {
      std::vector<Boundary> parts = connected_parts(faces, whole);
      std::vector<Seam> own_seams;
      pair_off(parts, by_rotation, own_seams);
      if (parts.empty()) seams.insert(seams.end(), own_seams.begin(), own_seams.end());
      return parts.empty();
    });
  }
  return seams;
}

}  // namespace billow
