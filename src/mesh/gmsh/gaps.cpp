#include "src/mesh/gmsh/gaps.hpp"

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"

namespace billow {
namespace {

/// Points coincide if they are within this fraction of an edge's length.
constexpr double coincident_fraction = 1e-6;

/// A node hangs on an edge if it is between the ends, and within this fraction of the length to either side.
constexpr double hanging_offset = 0.01;

/// Returns how far a point lies along the line from a to b, and to the left of it, as fractions of its
/// length.
std::array<double, 2> along_and_left(const PlanePoint& a, const PlanePoint& b, const PlanePoint& point) {
  const double square = (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
  return {((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / square,
          ((point[1] - a[1]) * (b[0] - a[0]) - (point[0] - a[0]) * (b[1] - a[1])) / square};
}

void refuse_end_on_face(const Faces& faces, FaceId face, FaceId other, bool hanging) {
  const auto [first, last] = faces.ends(face);
  const std::vector<PlanePoint>& points = faces.shapes.points;
  for (const int end : faces.ends(other)) {
    if (end == first || end == last) continue;
    const auto [along, offset] = along_and_left(points[first], points[last], points[end]);
    const bool is_between = along > coincident_fraction && along < 1 - coincident_fraction;
    const bool is_alongside = std::abs(along - 0.5) < 0.5 + coincident_fraction;
    const bool is_off_the_line = std::abs(offset) > (is_between ? hanging_offset : coincident_fraction);
    if (is_between != hanging || !is_alongside || is_off_the_line) continue;
    throw InputError(fmt::format(
        "there is a {} node at {}, on {}; in Gmsh, let the two surfaces share that curve, as Coherence or "
        "BooleanFragments makes them",
        is_between ? "hanging" : "second", faces.shapes.describe(points[end]), faces.describe(face)));
  }
}

}  // namespace

void refuse_if_touching(const Faces& faces, FaceId face, const std::vector<FaceId>& outer_faces) {
  for (const bool hanging : {true, false}) {
    for (const FaceId other : outer_faces) {
      if (other / 4 == face / 4) continue;
      refuse_end_on_face(faces, face, other, hanging);
      refuse_end_on_face(faces, other, face, hanging);
    }
  }
}

void refuse_if_inside(const Faces& faces, const GmshFile& file, std::vector<GmshFile::Line> lines,
                      const std::vector<FaceId>& outer_faces) {
  // A curve that only doubles the boundary does no harm. Where the boundary is bent, such a curve may lie
  // inside the straight edge of an element, by up to this fraction of the edge's length.
  constexpr double beside_boundary = 0.25;
  const auto middle = [&](const GmshFile::Line& line) {
    const PlanePoint& a = faces.shapes.points[line.ends[0]];
    const PlanePoint& b = faces.shapes.points[line.ends[1]];
    return PlanePoint{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2};
  };
  const auto x_of = [&](const GmshFile::Line& line) { return middle(line)[0]; };
  std::ranges::stable_sort(lines, {}, x_of);
  for (FaceId first = 0; !lines.empty() && first < faces.count(); first += 4) {
    const std::array own{first, first + 1, first + 2, first + 3};
    const auto [west, east] = std::ranges::minmax(own, {}, [&](FaceId face) { return faces.head(face)[0]; });
    for (auto line = std::ranges::lower_bound(lines, faces.head(west)[0], {}, x_of);
         line != lines.end() && x_of(*line) <= faces.head(east)[0]; ++line) {
      const auto is_left_of = [&](FaceId face) {
        return along_and_left(faces.tail(face), faces.head(face), middle(*line))[1] >
               (std::ranges::binary_search(outer_faces, face) ? beside_boundary : -coincident_fraction);
      };
      if (!std::ranges::all_of(own, is_left_of)) continue;
      throw InputError(
          fmt::format("the curve '{}' runs through element {}, at {}, and does not share its nodes; in Gmsh, "
                      "embed it, as "
                      "in Curve{{7}} In Surface{{1}}, or use BooleanFragments",
                      file.curve_names.at(line->physical), faces.shapes.elements[first / 4].tag,
                      faces.shapes.describe(middle(*line))));
    }
  }
}

}  // namespace billow
