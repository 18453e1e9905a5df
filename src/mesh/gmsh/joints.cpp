#include "src/mesh/gmsh/joints.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <span>

#include "src/base/errors.hpp"
#include "src/mesh/gmsh/gaps.hpp"
#include "src/mesh/gmsh/periodic.hpp"

namespace billow {
namespace {

class Joiner {
 public:
  Joiner(const GmshFile& file, Quadrilaterals& shapes, const std::vector<NamedBoundary>& boundaries)
      : file_(file), shapes_(shapes), faces_{shapes}, boundaries_(boundaries), neighbours_(faces_.count()) {}

  Joints join() {
    join_shared_edges();
    name_faces();
    for (const auto& [face, names] : names_) give_boundary(face, names);
    for (const GmshFile::Copies& curve : file_.periodic_curves) join_declared_copies(curve);
    join_named_copies();
    // A corner that is periodic both ways is only settled once the other curve has been.
    for (int round = 0; round < 2; ++round) {
      for (const Seam& seam : seams_) fit(seam);
    }
    for (const FaceId face : outer_faces_) {
      if (is_unassigned(face) && !names_.contains(face)) refuse_unnamed(face);
    }
    check_names();
    return {std::move(neighbours_), rotated_boundaries_};
  }

 private:
  using FaceOnEdge = std::pair<Edge, FaceId>;

  /// Says whether a face has neither a neighbour nor a boundary yet.
  [[nodiscard]] bool is_unassigned(FaceId face) const {
    return neighbours_[face].block < 0 && neighbours_[face].boundary < 0;
  }
  /// Returns the faces that lie on an edge. An outer edge has one, an inner edge two, and any other pair of
  /// nodes none.
  [[nodiscard]] std::span<const FaceOnEdge> faces_on(const Edge& edge) const {
    return {std::ranges::lower_bound(by_edge_, edge, {}, &FaceOnEdge::first),
            std::ranges::upper_bound(by_edge_, edge, {}, &FaceOnEdge::first)};
  }

  void link(FaceId a, FaceId b) {
    if (faces_.order(a) != faces_.order(b))
      throw InputError(
          fmt::format("{} joins elements of different orders; mesh with one -order", faces_.describe(a)));
    const bool is_reversed = Faces::join_reversed(a, b);
    neighbours_[a] = {.block = b / 4, .face = static_cast<int>(b % 4), .is_reversed = is_reversed};
    neighbours_[b] = {.block = a / 4, .face = static_cast<int>(a % 4), .is_reversed = is_reversed};
  }

  void join_shared_edges() {
    by_edge_.reserve(neighbours_.size());
    for (FaceId face = 0; face < faces_.count(); ++face)
      by_edge_.emplace_back(edge_between(faces_.ends(face)), face);
    std::ranges::sort(by_edge_);
    for (std::size_t k = 0; k < by_edge_.size(); ++k) {
      const auto [edge, face] = by_edge_[k];
      const auto is_shared = [&](std::size_t other) {
        return other < by_edge_.size() && by_edge_[other].first == by_edge_[k].first;
      };
      if (edge.first == edge.second || is_shared(k + 2)) {
        throw InputError(
            fmt::format("{} has no length, or more than two elements; in Gmsh, see that no surfaces "
                        "overlap, as BooleanFragments does",
                        faces_.describe(face)));
      }
      if (!is_shared(k + 1)) {
        outer_faces_.push_back(face);
        continue;
      }
      const FaceId neighbour = by_edge_[++k].second;
      link(face, neighbour);
      if ((faces_.ends(face) != faces_.ends(neighbour)) != Faces::join_reversed(face, neighbour)) {
        throw InputError(
            fmt::format("the mesh is folded over {}; in Gmsh, use smaller elements there, and see that "
                        "no surfaces overlap",
                        faces_.describe(face)));
      }
      for (int inner = 1; inner < faces_.order(face); ++inner) {
        if (faces_.node(face, inner) != faces_.original_node({face, neighbour}, inner))
          throw InputError(
              fmt::format("{} has other nodes than its neighbour's; mesh again", faces_.describe(face)));
      }
    }
    std::ranges::sort(outer_faces_);
  }

  void name_faces() {
    std::vector<GmshFile::Line> off_the_edges;
    for (const GmshFile::Line& line : file_.lines) {
      const std::string& name = file_.curve_names.at(line.physical);
      const auto on_line = faces_on(edge_between(line.ends));
      for (const auto& [edge, face] : on_line) names_[face].insert(name);
      if (on_line.empty() && std::ranges::count(boundaries_, name, &NamedBoundary::name) > 0)
        off_the_edges.push_back(line);
    }
    refuse_if_inside(faces_, file_, std::move(off_the_edges), outer_faces_);
  }

  /// Gives a face the boundary that names it. A curve between two elements parts them, since each of the two
  /// faces gets the boundary.
  void give_boundary(FaceId face, const std::set<std::string>& names) {
    for (int boundary = 0; boundary < std::ssize(boundaries_); ++boundary) {
      if (boundaries_[boundary].is_periodic || !names.contains(boundaries_[boundary].name)) continue;
      if (const int other = neighbours_[face].boundary; other >= 0) {
        throw InputError(fmt::format("{} is in both '{}' and '{}'; give only one of them in [boundary]",
                                     faces_.describe(face), boundaries_[other].name,
                                     boundaries_[boundary].name));
      }
      neighbours_[face] = {.boundary = boundary};
    }
  }

  /// Joins a curve of the file's $Periodic section.
  void join_declared_copies(const GmshFile::Copies& curve) {
    std::map<int, int> originals;
    for (const auto& [copy, original] : curve) originals[copy] = original;
    Seam seam;
    for (const auto& [copy, original] : originals) {
      for (auto next = std::ranges::lower_bound(by_edge_, Edge{copy, 0}, {}, &FaceOnEdge::first);
           next != by_edge_.end() && next->first.first == copy; ++next) {
        const FaceId face = next->second;
        if (!is_unassigned(face) || !originals.contains(next->first.second)) continue;
        const std::array copied{originals.at(faces_.ends(face)[0]), originals.at(faces_.ends(face)[1])};
        const auto candidates = faces_on(edge_between(copied));
        if (candidates.empty() || candidates[0].second == face || !is_unassigned(candidates[0].second))
          continue;
        const FaceId partner = candidates[0].second;
        if ((copied != faces_.ends(partner)) != Faces::join_reversed(face, partner)) refuse_misfit(face);
        link(face, partner);
        seam.push_back({face, partner});
      }
    }
    if (!seam.empty()) seams_.push_back(std::move(seam));
  }

  /// Joins what only [boundary] calls periodic.
  void join_named_copies() {
    std::map<std::string, std::vector<FaceId>> named;
    for (const auto& entry : names_) {
      const auto boundary = std::ranges::find_if(
          boundaries_, [&](const NamedBoundary& each) { return entry.second.contains(each.name); });
      if (boundary != boundaries_.end() && is_unassigned(entry.first))
        named[boundary->name].push_back(entry.first);
    }
    for (Seam& seam : pair_boundaries(faces_, named)) {
      for (const auto& [copy, original] : seam) link(copy, original);
      seams_.push_back(std::move(seam));
    }
  }

  /// Moves the nodes of the copy to fit exactly, and tells the faces how vectors rotate between them.
  void fit(const Seam& seam) {
    const std::optional<Motion> motion = motion_of(faces_, seam, rotations_);
    if (!motion) refuse_misfit(seam.front().copy);
    for (const FacePair& pair : seam) {
      for (int k = 0; k <= faces_.order(pair.copy); ++k)
        shapes_.points[faces_.node(pair.copy, k)] = (*motion)(shapes_.points[faces_.original_node(pair, k)]);
      neighbours_[pair.copy].rotation = motion->rotation;
      neighbours_[pair.original].rotation = motion->rotation.inverse();
    }
    if (motion->rotation.is_none()) return;
    rotations_.push_back(*motion);
    const auto label = [&](FaceId face) {
      return names_.contains(face) ? fmt::format("'{}'", *names_.at(face).begin()) : faces_.describe(face);
    };
    if (rotated_boundaries_.empty())
      rotated_boundaries_ = fmt::format("{} and {}", label(seam.front().original), label(seam.front().copy));
  }

  [[noreturn]] void refuse_misfit(FaceId face) const {
    throw InputError(fmt::format(
        "{} is periodic, but no shift or rotation takes its curve onto the other so that the mesh goes on "
        "beyond it; in Gmsh, use Periodic Curve with Translate or Rotate, or else give both a kind in "
        "[boundary]",
        faces_.describe(face)));
  }

  [[noreturn]] void refuse_unnamed(FaceId face) const {
    refuse_if_touching(faces_, face, outer_faces_);
    throw InputError(
        fmt::format("{} is on a side without a name; in Gmsh, put its curve in a Physical Curve, {}",
                    faces_.describe(face),
                    file_.has_unused_surfaces
                        ? "or the surface beyond it in a Physical Surface, without which it is left out"
                        : "and leave Mesh.SaveAll off"));
  }

  void check_names() const {
    std::set<std::string> known;
    std::set<std::string> unassigned;
    for (const auto& [face, names] : names_) {
      known.insert(names.begin(), names.end());
      if (is_unassigned(face)) unassigned.insert(names.begin(), names.end());
    }
    for (const NamedBoundary& boundary : boundaries_) {
      if (!known.contains(boundary.name)) {
        throw InputError(fmt::format("it has no side '{}', which [boundary] names; its sides are '{}'",
                                     boundary.name, fmt::join(known, "', '")));
      }
      if (boundary.is_periodic && unassigned.contains(boundary.name)) {
        throw InputError(fmt::format(
            "the side '{}' has no periodic partner: no other side that is \"periodic\" is a shifted or "
            "rotated "
            "copy of it, node for node; in Gmsh, make one with Periodic Curve, and give neither another kind",
            boundary.name));
      }
    }
    if (unassigned.empty()) return;
    throw InputError(fmt::format("[boundary] must give a kind to '{}', as in \"{}\" = \"wall\"",
                                 fmt::join(unassigned, "', '"), *unassigned.begin()));
  }

  const GmshFile& file_;
  Quadrilaterals& shapes_;
  Faces faces_;
  const std::vector<NamedBoundary>& boundaries_;
  std::vector<Neighbour> neighbours_;
  std::vector<FaceOnEdge> by_edge_;  ///< This lists every face, sorted by its edge.
  std::vector<FaceId> outer_faces_;  ///< These faces belong to one element only. They are sorted.
  std::map<FaceId, std::set<std::string>> names_;
  std::vector<Seam> seams_;
  std::vector<Motion> rotations_;
  std::string rotated_boundaries_;
};

}  // namespace

Joints join_elements(const GmshFile& file, Quadrilaterals& shapes,
                     const std::vector<NamedBoundary>& boundaries) {
  return Joiner(file, shapes, boundaries).join();
}

}  // namespace billow
