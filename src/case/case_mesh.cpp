#include "src/case/case_mesh.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/data/load_data.hpp"
#include "src/case/limits.hpp"
#include "src/case/load.hpp"
#include "src/case/shared_file.hpp"
#include "src/mesh/carved_mesh.hpp"
#include "src/mesh/cubed_sphere.hpp"
#include "src/mesh/gmsh/gmsh_mesh.hpp"
#include "src/mesh/mapped_box.hpp"

namespace billow {
namespace {

std::shared_ptr<const BlockMesh> carved_mesh(const Case& problem, std::shared_ptr<const BlockMesh> whole) {
  Formulas solid = formulas_of(problem, {*problem.shape.solid});
  const auto is_solid = [&](const Place& centre) {
    double value = 0;
    solid.evaluate(centre, 0, {&value, 1});
    if (std::isnan(value))
      throw InputError(
          fmt::format("mesh.solid is not a number at x = {:.6g}, y = {:.6g}", centre[0], centre[1]));
    return value != 0;
  };
  auto mesh =
      std::make_shared<CarvedMesh>(std::move(whole), is_solid, static_cast<int>(problem.boundary.size()) - 1);
  if (mesh->blocks() == 0) throw InputError("mesh.solid leaves no block; it must be 0 where the fluid is");
  return mesh;
}

/// Only a state whose vectors can turn with the mesh is the same in every sector.
void check_rotations(const Case& problem, const BlockMesh& mesh) {
  if (!mesh.has_rotated_joins || equation_of(problem).has_velocity) return;
  throw InputError(
      fmt::format("{}: a rotation joins the periodic sides {}, but the directions of {} are fixed and cannot "
                  "turn with it; "
                  "give them a kind in [boundary], or use the whole mesh",
                  mesh.key, mesh.rotated_boundaries, problem.equation.name));
}

void read_mesh(Case& problem, const Communicator& ranks) {
  MeshShape& shape = problem.shape;
  if (shape.loaded_from.empty()) shape.loaded_from = problem.folder / shape.file;
  const std::string label = fmt::format("mesh.file: '{}'", shape.loaded_from.string());
  read_shared_file(shape.loaded_from, label, ranks, [&](const std::string& bytes) {
    std::vector<NamedBoundary> sides;
    for (std::size_t k = 0; k + (shape.solid ? 1 : 0) < problem.boundary.size(); ++k)
      sides.push_back({problem.boundary_names[k], problem.boundary[k].empty()});
    shape.loaded = std::make_shared<GmshMesh>(GmshFile(bytes), sides, shape.refine);
    if (static_cast<double>(shape.loaded->blocks()) > limits::blocks)
      throw InputError(fmt::format("mesh.refine makes more than the limit of {:g} blocks", limits::blocks));
  });
}

}  // namespace

std::vector<std::string> read_files(Case& problem, const Communicator& ranks) {
  if (problem.shape.kind == MeshKind::file) read_mesh(problem, ranks);
  return load_data(problem, ranks);
}

std::shared_ptr<const BlockMesh> whole_mesh(const Case& problem) {
  const MeshShape& shape = problem.shape;
  if (shape.kind == MeshKind::sphere)
    return std::make_shared<CubedSphere>(shape.radius, problem.box.blocks[0]);
  if (shape.kind == MeshKind::file) {
    if (!shape.loaded) throw std::logic_error("mesh.file has not been read");
    return shape.loaded;
  }
  Formulas map =
      formulas_of(problem, shape.map.empty() ? std::vector<std::string>{"box.x", "box.y"} : shape.map);
  return std::make_shared<MappedBox>(problem.box,
                                     std::array{problem.boundary[0].empty(), problem.boundary[2].empty()},
                                     [map](double box_x, double box_y) mutable {
                                       std::array<double, 2> image{};
                                       map.evaluate({0, 0, 0, box_x, box_y}, 0, image);
                                       return image;
                                     });
}

Grid make_grid(const Case& problem, int rank, int ranks) {
  const Box& box = problem.box;
  if (problem.shape.is_plain()) return {box, problem.sbp, rank, ranks};
  std::optional<std::array<double, 2>> rectangle;
  if (!problem.shape.is_curved())
    rectangle = {(box.upper[0] - box.lower[0]) / box.blocks[0],
                 (box.upper[1] - box.lower[1]) / box.blocks[1]};
  const auto whole = whole_mesh(problem);
  const auto mesh = problem.shape.solid ? carved_mesh(problem, whole) : whole;
  check_rotations(problem, *mesh);
  return {mesh, rectangle, problem.sbp, rank, ranks};
}

}  // namespace billow
