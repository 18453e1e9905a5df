#include "src/mesh/gmsh/gmsh_file.hpp"

#include <unordered_map>

#include "src/mesh/gmsh/cursor.hpp"

namespace billow {
namespace {

struct ElementType {
  int number, dimension, nodes, order;
};
/// These are the point, lines of order 1 to 5, and quadrilaterals with and without inner nodes.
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
/// Triangles are known only to be skipped or refused.
constexpr std::array<ElementType, 8> triangle_types{{{2, 2, 3, 1},
                                                     {9, 2, 6, 2},
                                                     {20, 2, 9, 3},
                                                     {21, 2, 10, 3},
                                                     {22, 2, 12, 4},
                                                     {23, 2, 15, 4},
                                                     {24, 2, 15, 5},
                                                     {25, 2, 21, 5}}};

/// The format of a file, as its header gives it.
struct GmshFormat {
  double version{1};
  int size_bytes{sizeof(int)};  ///< Each count and tag of a binary file has this many bytes.

  /// Says whether the file lists nodes and elements one by one. Format 4 groups them by their curve or
  /// surface.
  [[nodiscard]] bool is_old() const { return version < 4; }
};

/// The elements of some surfaces.
struct Surfaces {
  std::vector<GmshFile::Quadrilateral> quadrilaterals;
  std::vector<int> nodes;
  std::string fault;  ///< This says why the elements cannot be used, and is empty if they can.

  [[nodiscard]] bool is_empty() const { return quadrilaterals.empty() && fault.empty(); }
};

class GmshSections {
 public:
  GmshSections(GmshCursor& cursor, const GmshFormat& format, GmshFile& file)
      : in_(cursor), format_(format), file_(file) {}

  void read_all() {
    while (!in_.at_end()) {
      in_.section.clear();
      const std::string_view opening = in_.word();
      if (!opening.starts_with('$')) continue;
      const auto is_letter = [](unsigned char letter) { return letter >= 'A' && letter <= 'z'; };
      constexpr std::size_t longest_opening = 64;  // A longer word is not taken for the name of a section.
      if (opening.size() > longest_opening || !std::ranges::all_of(opening.substr(1), is_letter)) continue;
      in_.section = opening.substr(1);
      in_.line();
      read_section(in_.section);
      in_.is_binary = false;
      const std::string_view closing = in_.word();
      if (closing == closing_of(in_.section)) continue;
      if (in_.at_end()) in_.fail_as_cut_off();
      in_.fail_as_damaged("there is more than its counts say");
    }
    // With Mesh.SaveAll, a file also holds the surfaces that its author put in no group, such as islands.
    Surfaces& used = physical_.is_empty() ? ungrouped_ : physical_;
    if (!used.fault.empty()) throw InputError(used.fault);
    file_.has_unused_surfaces = !physical_.is_empty() && !ungrouped_.is_empty();
    file_.quadrilaterals = std::move(used.quadrilaterals);
    file_.quadrilateral_nodes = std::move(used.nodes);
  }

 private:
  [[nodiscard]] std::string closing_of(const std::string& name) const {
    return (format_.version < 2 ? "$END" : "$End") + name;
  }

  void read_section(const std::string& name) {
    if (name == "PhysicalNames") return read_names();
    if (name == "PartitionedEntities")
      in_.fail("the mesh is partitioned; Billow shares it out itself, so save it without partitions");
    const bool is_old = format_.is_old();
    in_.is_binary = in_.has_binary_parts && !is_old;
    if (name == "Entities" && !is_old) return read_entities();
    if (name == "Nodes" && !is_old) return read_nodes();
    if (name == "Elements" && !is_old) return read_elements();
    if (name == "Nodes" || name == "NOD" || name == "NOE") return read_old_nodes(false);
    if (name == "ParametricNodes" && is_old) return read_old_nodes(true);
    if (name == "Elements") return read_old_elements();
    if (name == "ELM") return read_oldest_elements();
    if (name == "Periodic") return read_periodic();
    in_.skip_to(closing_of(name));
  }

  void read_names() {
    for (auto left = count(); left > 0; --left) {
      // Format 2.0 does not give the dimension, and has one name for a number in all of them.
      const int first = integer();
      const bool has_dimension = !in_.comes_next("\"");
      const int tag = has_dimension ? integer() : first;
      const std::string_view line = in_.line();
      const std::size_t open = line.find('"');
      const std::size_t close = line.rfind('"');
      if (open == close) in_.fail_as_damaged("a name has no quotes");
      if ((!has_dimension || first == 1) && close > open + 1)
        file_.curve_names[tag] = line.substr(open + 1, close - open - 1);
    }
  }

  void read_entities() {
    const std::array counts{count(), count(), count(), count()};
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (auto left = counts[dimension]; left > 0; --left) {
        std::vector<int>& own = groups_[{dimension, integer()}];
        // Format 4.1 gives a point's coordinates. Everything else has a bounding box.
        skip_numbers<double>(dimension == 0 && format_.version > 4 ? 3 : 6);
        for (auto groups = count(); groups > 0; --groups) {
          // For a surface, it only matters whether it is in any group.
          const int physical = integer();
          if (dimension == 1 || own.empty()) add_group(own, physical);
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

  void read_old_nodes(bool is_parametric) {
    for (auto left = start_old_list(); left > 0; --left) {
      add_tag(tag(), std::ssize(file_.points));
      read_point();
      if (!is_parametric) continue;
      const int dimension = integer();
      integer();
      skip_numbers<double>(dimension % 3);
    }
  }
  /// Format 4.1 gives all tags of a block first, and 4.0 each with its node.
  void read_nodes() {
    const bool tags_lead = format_.version > 4;
    for (auto blocks = start_blocks(); blocks > 0; --blocks) {
      const int dimension = entity().first;
      const bool is_parametric = integer() != 0;
      const auto nodes = count();
      for (std::int64_t k = 0; tags_lead && k < nodes; ++k) add_tag(tag(), std::ssize(file_.points) + k);
      for (std::int64_t k = 0; k < nodes; ++k) {
        if (!tags_lead) add_tag(tag(), std::ssize(file_.points));
        read_point();
        if (is_parametric) skip_numbers<double>(dimension);
      }
    }
  }
  void read_point() { file_.points.push_back({in_.coordinate(), in_.coordinate(), in_.coordinate()}); }

  void read_oldest_elements() {
    for (auto left = start_old_list(); left > 0; --left) {
      const std::int64_t element = tag();
      const int type = integer();
      std::vector<int> groups;
      if (const int physical = integer(); physical != 0) add_group(groups, physical);
      skip_numbers<int>(2);  // These are its curve or surface, and its count of nodes.
      read_element(element, type, groups);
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
      const std::vector<int>& groups = groups_[entity()];
      const int type = integer();
      for (auto left = count(); left > 0; --left) read_element(tag(), type, groups);
    }
  }

  void read_element(std::int64_t element, int number, const std::vector<int>& groups) {
    Surfaces& surfaces = groups.empty() ? ungrouped_ : physical_;
    if (const auto* triangle = std::ranges::find(triangle_types, number, &ElementType::number);
        triangle != triangle_types.end()) {
      const auto corner = file_.points[node()];
      if (surfaces.fault.empty()) {
        surfaces.fault = in_.located(fmt::format(
            "element {}, at x = {:.6g}, y = {:.6g}, is a triangle, and Billow needs "
            "quadrilaterals; in Gmsh, set Mesh.RecombineAll = 1 and Mesh.SubdivisionAlgorithm = 1",
            element, corner[0], corner[1]));
      }
      for (int k = 1; k < triangle->nodes; ++k) node();
      return;
    }
    const auto* type = std::ranges::find(element_types, number, &ElementType::number);
    if (type == element_types.end()) {
      in_.fail(
          fmt::format("element {} has Gmsh's type {}, and Billow needs quadrilaterals of order 1 to 5; "
                      "mesh in 2D, as with gmsh -2 -order 3",
                      element, number));
    }
    std::vector<int>& nodes = surfaces.nodes;
    const std::size_t first = nodes.size();
    for (int k = 0; k < type->nodes; ++k) nodes.push_back(node());
    if (type->dimension == 2) {
      surfaces.quadrilaterals.push_back({element, first, type->order, type->nodes > 4 * type->order});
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
      // The affine map is skipped. Format 4.1 counts its entries, and older ones may give a 4 x 4 matrix.
      if (format_.version > 4) {
        skip_numbers<double>(count());
      } else if (in_.accept("Affine")) {
        skip_numbers<double>(16);
      }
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

  /// In format 2 a count is text, even where what it counts is binary.
  std::int64_t start_old_list() {
    const auto size = count();
    in_.line();
    in_.is_binary = in_.has_binary_parts;
    return size;
  }
  std::int64_t start_blocks() {
    const auto blocks = count();
    for (int left = format_.version > 4 ? 3 : 1; left > 0; --left) tag();
    return blocks;
  }
  /// Reads the dimension and the tag of the point, curve or surface that a block belongs to.
  std::pair<int, int> entity() {
    const std::pair numbers{integer(), integer()};
    return format_.version > 4 ? numbers : std::pair{numbers.second, numbers.first};
  }
  void add_tag(std::int64_t node_tag, std::int64_t index) {
    if (index >= INT32_MAX) in_.fail("the mesh has too many nodes; use mesh.refine on a coarser one");
    if (!nodes_.try_emplace(node_tag, static_cast<int>(index)).second)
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
  [[nodiscard]] bool is_narrow() const { return in_.is_binary && format_.size_bytes == sizeof(int); }
  std::int64_t tag() { return is_narrow() ? in_.number<int>() : in_.number<std::int64_t>(); }
  std::int64_t count() { return is_narrow() ? in_.count<int>() : in_.count<std::int64_t>(); }

  GmshCursor& in_;
  GmshFormat format_;
  GmshFile& file_;
  std::unordered_map<std::int64_t, int> nodes_;
  /// This holds the physical groups of each entity, by its dimension and tag.
  std::map<std::pair<int, int>, std::vector<int>> groups_;
  Surfaces physical_, ungrouped_;
};

GmshFormat read_header(GmshCursor& in) {
  if (in.comes_next("$NOD") || in.comes_next("$NOE")) return {};  // Format 1 has no header.
  if (in.accept("$Comments")) in.skip_to("$MeshFormat");
  if (!in.accept("$MeshFormat"))
    throw InputError("it is not a Gmsh mesh; make one from a .geo file with gmsh -2, which writes a .msh");
  GmshFormat format{in.number<double>()};
  const bool is_binary = in.number<int>() != 0;
  const int size = in.number<int>();
  const bool is_format_2 = format.version >= 2 && format.version < 3;
  const bool is_readable = is_format_2 || format.version == 4.1 || (format.version == 4 && !is_binary);
  if (!is_readable) {
    in.fail(fmt::format("the format is {}{}; save it with gmsh -format msh41, or msh22", format.version,
                        is_binary ? ", in binary" : ""));
  }
  // The size is that of a coordinate in format 2, and of a tag in format 4. It means nothing in text.
  if (is_binary && size != 8 && (size != 4 || format.is_old()))
    in.fail(fmt::format("its numbers have {} bytes; save it as text, with Mesh.Binary = 0", size));
  if (!format.is_old()) format.size_bytes = size;
  in.line();
  if (is_binary) {
    in.is_binary = in.has_binary_parts = true;
    in.is_swapped = in.number<int>() != 1;
    in.is_binary = false;
  }
  if (!in.accept("$EndMeshFormat")) {
    if (in.at_end()) in.fail_as_cut_off();
    in.fail_as_damaged("its header is wrong");
  }
  return format;
}

}  // namespace

GmshFile::GmshFile(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  GmshCursor in(bytes);
  const GmshFormat format = read_header(in);
  GmshSections(in, format, *this).read_all();
  if (quadrilaterals.empty()) {
    throw InputError(
        "it has no quadrilaterals, or is cut off before them; mesh with gmsh -2, and put the surface in a "
        "Physical Surface, since Gmsh saves only physical groups once there are any");
  }
}

}  // namespace billow
