#include "tests/support/curved_meshes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/mesh/gmsh/gmsh_mesh.hpp"

namespace billow::solver_tests {
namespace {

constexpr int last_column = 6, last_row = 8;

int tag_of(int i, int j) { return 1 + j * (last_column + 1) + i; }

std::string shaken_nodes() {
  std::string text = fmt::format("$Nodes\n{}\n", tag_of(last_column, last_row));
  for (int j = 0; j <= last_row; ++j) {
    for (int i = 0; i <= last_column; ++i) {
      Random shake(tag_of(i % last_column, j % last_row));
      const double x = (i + shake.between(-0.12, 0.12)) / last_column;
      text += fmt::format("{} {} {} 0\n", tag_of(i, j), x, 1.5 * (j + shake.between(-0.12, 0.12)) / last_row);
    }
  }
  return text + "$EndNodes\n";
}

std::string turned_elements(int turns) {
  Random random(turns);
  std::vector<std::pair<double, std::string>> elements;
  for (int j = 1; j < last_row; j += 2) {
    for (int i = 1; i < last_column; i += 2) {
      const int way = turns == 0 ? 0 : static_cast<int>(random.between(0, 8));
      std::string line = "10 2 9 1";
      for (auto [a, b] :
           {std::pair{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}, {0, 0}}) {
        if (way >= 4) std::swap(a, b);
        line += fmt::format(" {}", tag_of(i + (way % 2 == 0 ? a : -a), j + (way / 2 % 2 == 0 ? b : -b)));
      }
      elements.emplace_back(turns == 0 ? 0 : random.between(0, 1), line);
    }
  }
  const auto add_line = [&](int from, int to) {
    elements.emplace_back(2, fmt::format("1 2 1 1 {} {}", from, to));
  };
  for (const int end : {0, 1}) {
    for (int i = 0; i < last_column; i += 2)
      add_line(tag_of(i, end * last_row), tag_of(i + 2, end * last_row));
    for (int j = 0; j < last_row; j += 2)
      add_line(tag_of(end * last_column, j), tag_of(end * last_column, j + 2));
  }
  std::ranges::sort(elements);
  std::string text = fmt::format("$Elements\n{}\n", elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) text += fmt::format("{} {}\n", k + 1, elements[k].second);
  return text + "$EndElements\n";
}

std::string periodic_curves() {
  std::string text = fmt::format("$Periodic\n2\n1 2 1\n{}\n", last_row + 1);
  for (int j = 0; j <= last_row; ++j) text += fmt::format("{} {}\n", tag_of(last_column, j), tag_of(0, j));
  text += fmt::format("1 4 3\n{}\n", last_column + 1);
  for (int i = 0; i <= last_column; ++i) text += fmt::format("{} {}\n", tag_of(i, last_row), tag_of(i, 0));
  return text + "$EndPeriodic\n";
}

}  // namespace

Case on_random_mesh(const Model& model, const OperatorChoice& sbp, const Settings& settings, int turns) {
  Case problem = make_case(model, settings, "mesh.file = 'random'\nboundary.rim = 'periodic'");
  problem.sbp = sbp;
  const GmshFile file(
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"rim\"\n$EndPhysicalNames\n" +
      shaken_nodes() + turned_elements(turns) + periodic_curves());
  problem.shape.loaded = std::make_shared<GmshMesh>(
      file, std::vector<NamedBoundary>{{"rim", problem.boundary[0].empty()}}, problem.shape.refine);
  return problem;
}

Case on_sphere_of(int blocks, const OperatorChoice& sbp, const Settings& settings) {
  Case problem =
      make_case({"shallow-water", 2}, settings, fmt::format("mesh = {{sphere = 1.3, blocks = {}}}", blocks));
  problem.sbp = sbp;
  return problem;
}

std::vector<Model> plane_models() {
  auto models = all_models();
  std::erase_if(models, [](const Model& model) { return model.dimension == 1; });
  return models;
}

}  // namespace billow::solver_tests
