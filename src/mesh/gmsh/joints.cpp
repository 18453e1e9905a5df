#include "src/mesh/gmsh/joints.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "src/support/errors.hpp"

namespace billow {
namespace {

using Edge = std::pair<int, int>;
Edge edge_between(std::array<int, 2> ends) { return std::minmax(ends[0], ends[1]); }

/// Faces are numbered 4 · element + face.
class Joiner {
 public:
  Joiner(const GmshFile& file, Quadrilaterals& shapes, const std::vector<NamedSide>& sides)
      : file_(file), shapes_(shapes), sides_(sides), neighbours_(4 * shapes.elements.size()) {}

  std::vector<Neighbour> join() {
    join_shared_edges();
    for (const GmshFile::Line& line : file_.lines) {
      const auto face = open_.find(edge_between(line.ends));
      if (face != open_.end()) names_[face->second].insert(file_.curve_names.at(line.physical));
    }
    for (const auto& [edge, face] : open_) give_side(face);
    // A corner that is periodic both ways is only settled once the other curve has been.
    for (int round = 0; round < 2; ++round) {
      for (const GmshFile::Copies& curve : file_.periodic_curves) join_periodic(curve);
    }
    for (const auto& [edge, face] : open_) {
      if (is_loose(face) && !names_.contains(face)) refuse_unnamed(face);
    }
    check_names();
    return std::move(neighbours_);
  }

 private:
  using Point = Quadrilaterals::Point;

  [[nodiscard]] std::array<int, 2> ends(std::int64_t face) const {
    return shapes_.ends(static_cast<int>(face / 4), static_cast<int>(face % 4));
  }
  [[nodiscard]] int order(std::int64_t face) const { return shapes_.elements[face / 4].order; }
  [[nodiscard]] int node(std::int64_t face, int k) const {
    return shapes_.on_face(static_cast<int>(face / 4), static_cast<int>(face % 4), k);
  }
  [[nodiscard]] bool is_loose(std::int64_t face) const {
    return neighbours_[face].block < 0 && neighbours_[face].side < 0;
  }
  [[nodiscard]] std::string describe(std::int64_t face) const {
    return fmt::format("the edge of element {} from {} to {}", shapes_.elements[face / 4].tag,
                       shapes_.describe(shapes_.points[ends(face)[0]]),
                       shapes_.describe(shapes_.points[ends(face)[1]]));
  }

  void link(std::int64_t a, std::int64_t b, bool is_reversed) {
    if (order(a) != order(b))
      throw InputError(
          fmt::format("{} joins elements of different orders; mesh with one -order", describe(a)));
    // Two anticlockwise elements go along their common edge in opposite senses.
    const auto runs_forward = [](std::int64_t face) { return face % 4 == 1 || face % 4 == 2; };
    if ((runs_forward(a) == runs_forward(b)) != is_reversed) {
      throw InputError(
          fmt::format("the mesh is folded over {}; in Gmsh, use smaller elements there, and see that "
                      "no surfaces overlap",
                      describe(a)));
    }
    neighbours_[a] = {.block = b / 4, .face = static_cast<int>(b % 4), .is_reversed = is_reversed};
    neighbours_[b] = {.block = a / 4, .face = static_cast<int>(a % 4), .is_reversed = is_reversed};
  }

  void join_shared_edges() {
    std::vector<std::pair<Edge, std::int64_t>> faces;
    faces.reserve(neighbours_.size());
    for (std::int64_t face = 0; face < std::ssize(neighbours_); ++face)
      faces.emplace_back(edge_between(ends(face)), face);
    std::ranges::sort(faces);
    for (std::size_t k = 0; k < faces.size(); ++k) {
      const auto [edge, face] = faces[k];
      const auto is_shared = [&](std::size_t other) {
        return other < faces.size() && faces[other].first == faces[k].first;
      };
      if (edge.first == edge.second || is_shared(k + 2)) {
        throw InputError(
            fmt::format("{} has no length, or more than two elements; in Gmsh, see that no surfaces "
                        "overlap, as BooleanFragments does",
                        describe(face)));
      }
      if (!is_shared(k + 1)) {
        open_[edge] = face;
        continue;
      }
      const std::int64_t twin = faces[++k].second;
      const bool is_reversed = ends(face) != ends(twin);
      link(face, twin, is_reversed);
      for (int inner = 1; inner < order(face); ++inner) {
        if (node(face, inner) != node(twin, is_reversed ? order(face) - inner : inner))
          throw InputError(
              fmt::format("{} has other nodes than its neighbour's; mesh again", describe(face)));
      }
    }
  }

  void give_side(std::int64_t face) {
    const auto names = names_.find(face);
    for (int side = 0; names != names_.end() && side < std::ssize(sides_); ++side) {
      if (sides_[side].is_periodic || !names->second.contains(sides_[side].name)) continue;
      if (!is_loose(face)) {
        throw InputError(fmt::format("{} is in both '{}' and '{}'; give only one of them in [boundary]",
                                     describe(face), sides_[neighbours_[face].side].name, sides_[side].name));
      }
      neighbours_[face].side = side;
    }
  }

  void join_periodic(const GmshFile::Copies& curve) {
    std::map<int, int> originals;
    for (const auto& [copy, original] : curve) originals[copy] = original;
    std::optional<Point> shift;
    for (const auto& [copy, original] : originals) {
      for (auto edge = open_.lower_bound({copy, 0}); edge != open_.end() && edge->first.first == copy;
           ++edge) {
        if (!originals.contains(edge->first.second)) continue;
        const std::int64_t face = edge->second;
        const std::array copied{originals[ends(face)[0]], originals[ends(face)[1]]};
        const auto twin = open_.find(edge_between(copied));
        if (twin == open_.end() || twin == edge) continue;
        if (neighbours_[face].side >= 0 || neighbours_[twin->second].side >= 0) continue;
        const Neighbour& known = neighbours_[face];
        const bool is_repeat = known.block * 4 + known.face == twin->second;
        if (!is_repeat && !(is_loose(face) && is_loose(twin->second))) continue;
        const bool is_reversed = copied != ends(twin->second);
        if (order(face) == order(twin->second)) fit(face, twin->second, is_reversed, shift);
        link(face, twin->second, is_reversed);
      }
    }
  }

  /// Gmsh copies a curve only to some digits.
  void fit(std::int64_t face, std::int64_t twin, bool is_reversed, std::optional<Point>& shift) {
    for (int k = 0; k <= order(face); ++k) {
      Point& copy = shapes_.points[node(face, k)];
      const Point original = shapes_.points[node(twin, is_reversed ? order(face) - k : k)];
      if (!shift) shift = {copy[0] - original[0], copy[1] - original[1]};
      const Point fitted{original[0] + (*shift)[0], original[1] + (*shift)[1]};
      if (std::hypot(fitted[0] - copy[0], fitted[1] - copy[1]) >
          1e-6 * std::hypot((*shift)[0], (*shift)[1])) {
        throw InputError(
            fmt::format("{} is periodic, but no shift takes its curve onto the other; in Gmsh, use "
                        "Periodic Curve with Translate, or else give both a kind in [boundary]",
                        describe(face)));
      }
      copy = fitted;
    }
  }

  [[noreturn]] void refuse_unnamed(std::int64_t face) const {
    for (const bool hanging : {true, false}) {
      for (const auto& [edge, other] : open_) {
        if (other / 4 == face / 4) continue;
        refuse_if_touching(face, other, hanging);
        refuse_if_touching(other, face, hanging);
      }
    }
    throw InputError(
        fmt::format("{} is on a side without a name; in Gmsh, put its curve in a Physical Curve, and leave "
                    "Mesh.SaveAll off",
                    describe(face)));
  }

  /// Throws if an end of the other face hangs on this one, or else doubles one of its ends.
  void refuse_if_touching(std::int64_t face, std::int64_t other, bool hanging) const {
    const Point a = shapes_.points[ends(face)[0]];
    const Point b = shapes_.points[ends(face)[1]];
    const double square = (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
    for (const int end : ends(other)) {
      const Point point = shapes_.points[end];
      const double share = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / square;
      const double offset = ((point[1] - a[1]) * (b[0] - a[0]) - (point[0] - a[0]) * (b[1] - a[1])) / square;
      const bool is_between = share > 1e-6 && share < 1 - 1e-6;
      if (is_between != hanging || end == ends(face)[0] || end == ends(face)[1] ||
          !(std::abs(share - 0.5) < 0.5 + 1e-6) || std::abs(offset) > (is_between ? 0.01 : 1e-6))
        continue;
      throw InputError(fmt::format(
          "there is a {} node at {}, on {}; in Gmsh, let the two surfaces share that curve, as Coherence or "
          "BooleanFragments makes them",
          is_between ? "hanging" : "second", shapes_.describe(point), describe(face)));
    }
  }

  void check_names() const {
    std::set<std::string> known;
    std::set<std::string> loose;
    for (const auto& [face, names] : names_) {
      known.insert(names.begin(), names.end());
      if (is_loose(face)) loose.insert(names.begin(), names.end());
    }
    for (const NamedSide& side : sides_) {
      if (!known.contains(side.name)) {
        throw InputError(fmt::format("it has no side '{}', which [boundary] names; its sides are '{}'",
                                     side.name, fmt::join(known, "', '")));
      }
      if (side.is_periodic && loose.contains(side.name)) {
        throw InputError(
            fmt::format("the side '{}' has no periodic partner; in Gmsh, join it to one with "
                        "Periodic Curve, and give neither another kind",
                        side.name));
      }
    }
    if (loose.empty()) return;
    throw InputError(fmt::format("[boundary] must give a kind to '{}', as in \"{}\" = \"wall\"",
                                 fmt::join(loose, "', '"), *loose.begin()));
  }

  const GmshFile& file_;
  Quadrilaterals& shapes_;
  const std::vector<NamedSide>& sides_;
  std::vector<Neighbour> neighbours_;
  std::map<Edge, std::int64_t> open_;  ///< The faces that no other element has.
  std::map<std::int64_t, std::set<std::string>> names_;
};

}  // namespace

std::vector<Neighbour> join_elements(const GmshFile& file, Quadrilaterals& shapes,
                                     const std::vector<NamedSide>& sides) {
  return Joiner(file, shapes, sides).join();
}

}  // namespace billow
