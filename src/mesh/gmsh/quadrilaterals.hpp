#pragma once

#include <array>
#include <vector>

#include "src/mesh/gmsh/gmsh_file.hpp"
#include "src/mesh/motion.hpp"

namespace billow {

/// The elements of a Gmsh file as polynomial maps of the unit square, all anticlockwise.
class Quadrilaterals {
 public:
  using Point = PlanePoint;

  /// Throws InputError if the mesh does not lie in a plane of constant z.
  explicit Quadrilaterals(const GmshFile& file);

  struct Element {
    std::int64_t tag;
    int order;
    std::size_t first;  ///< Of its (order + 1)² evenly spaced nodes, which are listed [j][i].
  };
  std::vector<Element> elements;
  std::vector<Point> points;  ///< From `origin`. They begin with the file's own.
  Point origin{};

  /// Node k of a face, counted along the element's other axis.
  [[nodiscard]] int on_face(int element, int face, int k) const;
  [[nodiscard]] Point at(int element, double xi, double eta) const;
  /// "x = 1, y = 2".
  [[nodiscard]] std::string describe(const Point& point) const;

 private:
  void add(const GmshFile& file, const GmshFile::Quadrilateral& given);
  void fill_interior(const Element& element);

  std::vector<int> nodes_;
};

}  // namespace billow
