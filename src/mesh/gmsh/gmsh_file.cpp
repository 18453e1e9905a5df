#include "src/mesh/gmsh/gmsh_file.hpp"

#include <unordered_map>

#include "src/mesh/gmsh/cursor.hpp"

namespace billow {
namespace {

struct ElementType {
  int number, dimension, nodes, order;
};
/// The point, lines of order 1 to 5, and quadrilaterals with and without inner nodes.
constexpr std::array<ElementType, 15> element_types{{{15, 0, 1, 0},
                                                     {1, 1, 2, 1},
                                                     {8, 1, 3, 2},
                                                     {26, 1, 4, 3},
                                                     {27, 1, 5, 4},
                                                     {28, 1, 6, 5},
                                                     {3, 2, 4, 1},
                                                     {10, 2, 9, 2},
                                                     {36, 2, 16, 3},
                                                     {37, 2, 25, 4},
                                                     {38, 2, 36, 5},
                                                     {16, 2, 8, 2},
                                                     {39, 2, 12, 3},
                                                     {40, 2, 16, 4},
                                                     {41, 2, 20, 5}}};
constexpr std::array triangle_types{2, 9, 20, 21, 22, 23, 24, 25};

/// Format 4.1 writes counts and tags as size_t, and 2.2 as int.
template <class Size>
class GmshSections {
 public:
  GmshSections(GmshCursor& cursor, GmshFile& file) : in_(cursor), file_(file) {}

  void read_all() {
    while (!in_.at_end()) {
      in_.section.clear();
      const std::string_view opening = in_.word();
      if (!opening.starts_with('$')) continue;
      const auto is_letter = [](unsigned char letter) { return letter >= 'A' && letter <= 'z'; };
      if (opening.size() > 64 || !std::ranges::all_of(opening.substr(1), is_letter)) continue;
      in_.section = opening.substr(1);
      in_.line();
      read_section(in_.section);
      in_.is_binary = false;
      const std::string_view closing = in_.word();
      if (closing == "$End" + in_.section) continue;
      if (in_.at_end()) in_.fail_as_cut_off();
      in_.fail_as_damaged("there is more than its counts say");
    }
  }

 private:
  static constexpr bool is_old = std::is_same_v<Size, int>;

  void read_section(const std::string& name) {
    if (name == "PhysicalNames") return read_names();
    if (name == "PartitionedEntities")
      in_.fail("the mesh is partitioned; Billow shares it out itself, so save it without partitions");
    in_.is_binary = in_.has_binary_parts && !is_old;
    if (name == "Entities" && !is_old) return read_entities();
    if (name == "Nodes") return is_old ? read_old_nodes() : read_nodes();
    if (name == "ParametricNodes") in_.fail("format 2.2 needs Mesh.SaveParametric = 0");
    if (name == "Elements") return is_old ? read_old_elements() : read_elements();
    if (name == "Periodic") return read_periodic();
    in_.skip_to("$End" + name);
  }

  void read_names() {
    for (auto left = count(); left > 0; --left) {
      const int dimension = integer();
      const int tag = integer();
      const std::string_view line = in_.line();
      const std::size_t open = line.find('"');
      const std::size_t close = line.rfind('"');
      if (open == close) in_.fail_as_damaged("a name has no quotes");
      if (dimension == 1 && close > open + 1)
        file_.curve_names[tag] = line.substr(open + 1, close - open - 1);
    }
  }

  void read_entities() {
    const std::array counts{count(), count(), count(), count()};
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (auto left = counts[dimension]; left > 0; --left) {
        const int tag = integer();
        skip_numbers<double>(dimension == 0 ? 3 : 6);
        for (auto groups = count(); groups > 0; --groups) {
          const int physical = integer();
          if (dimension == 1) add_group(groups_of_curve_[tag], physical);
        }
        if (dimension > 0) skip_numbers<int>(count());
      }
    }
  }
  /// A sign only says which way round the curve is in the group.
  void add_group(std::vector<int>& groups, int physical) const {
    constexpr std::size_t most_groups = 32;
    if (groups.size() == most_groups || physical == INT32_MIN)
      in_.fail("a curve is in too many physical groups");
    groups.push_back(std::abs(physical));
  }

  void read_old_nodes() {
    for (auto left = start_old_list(); left > 0; --left) {
      add_tag(tag(), std::ssize(file_.points));
      file_.points.push_back({in_.coordinate(), in_.coordinate(), in_.coordinate()});
    }
  }
  void read_nodes() {
    for (auto blocks = start_blocks(); blocks > 0; --blocks) {
      const int dimension = integer();
      integer();
      const bool is_parametric = integer() != 0;
      const auto nodes = count();
      for (std::int64_t k = 0; k < nodes; ++k) add_tag(tag(), std::ssize(file_.points) + k);
      for (std::int64_t k = 0; k < nodes; ++k) {
        file_.points.push_back({in_.coordinate(), in_.coordinate(), in_.coordinate()});
        if (is_parametric) skip_numbers<double>(dimension);
      }
    }
  }

  void read_old_elements() {
    for (auto left = start_old_list(); left > 0;) {
      // A binary file gives the type and the count of tags once for a run of elements.
      std::int64_t element = in_.is_binary ? 0 : tag();
      const int type = integer();
      const auto run = in_.is_binary ? count() : 1;
      const auto tags = count();
      for (std::int64_t k = 0; k < run; ++k, --left) {
        if (in_.is_binary) element = tag();
        std::vector<int> groups;
        if (const int physical = tags > 0 ? integer() : 0; physical != 0) add_group(groups, physical);
        skip_numbers<int>(tags - 1);
        read_element(element, type, groups);
      }
    }
  }
  void read_elements() {
    for (auto blocks = start_blocks(); blocks > 0; --blocks) {
      integer();
      const std::vector<int>& groups = groups_of_curve_[integer()];
      const int type = integer();
      for (auto left = count(); left > 0; --left) read_element(tag(), type, groups);
    }
  }

  void read_element(std::int64_t element, int number, const std::vector<int>& groups) {
    if (std::ranges::count(triangle_types, number) > 0) {
      const auto corner = file_.points[node()];
      in_.fail(
          fmt::format("element {}, at x = {:.6g}, y = {:.6g}, is a triangle, and Billow needs "
                      "quadrilaterals; in Gmsh, set "
                      "Mesh.RecombineAll = 1 and Mesh.SubdivisionAlgorithm = 1",
                      element, corner[0], corner[1]));
    }
    const auto* type = std::ranges::find(element_types, number, &ElementType::number);
    if (type == element_types.end()) {
      in_.fail(
          fmt::format("element {} has Gmsh's type {}, and Billow needs quadrilaterals of order 1 to 5; "
                      "mesh in 2D, as with gmsh -2 -order 3",
                      element, number));
    }
    std::vector<int>& nodes = file_.quadrilateral_nodes;
    const std::size_t first = nodes.size();
    for (int k = 0; k < type->nodes; ++k) nodes.push_back(node());
    if (type->dimension == 2) {
      file_.quadrilaterals.push_back({element, first, type->order, type->nodes > 4 * type->order});
      return;
    }
    for (std::size_t k = 0; type->dimension == 1 && k < groups.size(); ++k) {
      file_.lines.push_back({{nodes[first], nodes[first + 1]}, groups[k]});
      file_.curve_names.try_emplace(groups[k], std::to_string(groups[k]));
    }
    nodes.resize(first);
  }

  void read_periodic() {
    for (auto left = count(); left > 0; --left) {
      const int dimension = integer();
      skip_numbers<int>(2);
      skip_numbers<double>(is_old ? (in_.accept("Affine") ? 16 : 0) : count());
      GmshFile::Copies copies;
      for (auto pairs = count(); pairs > 0; --pairs) {
        const auto copy = nodes_.find(tag());
        const auto original = nodes_.find(tag());
        if (copy != nodes_.end() && original != nodes_.end())
          copies.push_back({copy->second, original->second});
      }
      if (dimension == 1) file_.periodic_curves.push_back(std::move(copies));
    }
  }

  /// In format 2.2 a count is text, even where what it counts is binary.
  std::int64_t start_old_list() {
    const auto size = count();
    in_.line();
    in_.is_binary = in_.has_binary_parts;
    return size;
  }
  std::int64_t start_blocks() {
    const auto blocks = count();
    skip_numbers<Size>(3);
    return blocks;
  }
  void add_tag(std::int64_t node_tag, std::int64_t place) {
    if (place >= INT32_MAX) in_.fail("the mesh has too many nodes; use mesh.refine on a coarser one");
    if (!nodes_.try_emplace(node_tag, static_cast<int>(place)).second)
      in_.fail_as_damaged(fmt::format("node {} comes twice", node_tag));
  }
  int node() {
    const std::int64_t wanted = tag();
    const auto found = nodes_.find(wanted);
    if (found == nodes_.end()) in_.fail_as_damaged(fmt::format("node {} is not among the nodes", wanted));
    return found->second;
  }
  template <class Number>
  void skip_numbers(std::int64_t numbers) {
    for (; numbers > 0; --numbers) in_.number<Number>();
  }
  int integer() { return in_.number<int>(); }
  std::int64_t tag() { return in_.number<Size>(); }
  std::int64_t count() { return in_.count<Size>(); }

  GmshCursor& in_;
  GmshFile& file_;
  std::unordered_map<std::int64_t, int> nodes_;
  std::map<int, std::vector<int>> groups_of_curve_;
};

}  // namespace

GmshFile::GmshFile(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  GmshCursor in(bytes);
  if (in.accept("$Comments")) {
    in.skip_to("$MeshFormat");
  }
  if (!in.accept("$MeshFormat"))
    throw InputError("it is not a Gmsh mesh; make one from a .geo file with gmsh -2, which writes a .msh");
  const auto version = in.number<double>();
  const bool is_old = version >= 2 && version < 3;
  if (!is_old && version != 4.1)
    in.fail(fmt::format("the format is {}; save it with gmsh -format msh41, or msh22", version));
  const bool is_binary = in.number<int>() != 0;
  if (in.number<int>() != 8)
    in.fail("its numbers do not have 8 bytes; save it as text, with Mesh.Binary = 0");
  in.line();
  if (is_binary) {
    in.is_binary = in.has_binary_parts = true;
    in.is_swapped = in.number<int>() != 1;
    in.is_binary = false;
  }
  if (!in.accept("$EndMeshFormat"))
    in.at_end() ? in.fail_as_cut_off() : in.fail_as_damaged("its header is wrong");
  is_old ? GmshSections<int>(in, *this).read_all() : GmshSections<std::int64_t>(in, *this).read_all();
  if (quadrilaterals.empty()) {
    throw InputError(
        "it has no quadrilaterals, or is cut off before them; mesh with gmsh -2, and put the surface in a "
        "Physical Surface, since Gmsh saves only physical groups once there are any");
  }
}

}  // namespace billow
