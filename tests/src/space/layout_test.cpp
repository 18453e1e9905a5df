// These tests check where values lie in memory, also for sizes far beyond what a test can allocate.

#include <algorithm>

#include "kernels/storage/field.hpp"
#include "src/space/tables/arrangement.hpp"
#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

/// Teams of scalar threads, and every vector width; with whole blocks and with tiles.
std::vector<Layout> layouts_of(const Case& problem) {
  std::vector<Layout> layouts;
  const Mesh mesh = mesh_of(problem);
  for (const int lanes : {1, 2, 4, 8}) {
    for (const bool is_tiled : {false, true}) {
      KernelTraits traits{};
      traits.width = lanes;
      traits.is_tiled = is_tiled;
      layouts.push_back(make_layout(mesh, traits));
    }
  }
  return layouts;
}

Index address(const Layout& layout, Index block, int i, int j, int variable) {
  const FieldView field = FieldView::over(nullptr, 4, layout.lanes(), layout.positions());
  return field.index_of(layout.origin(block) + layout.offset({i, j}), variable);
}

TEST(Layout, GivesEveryValueItsOwnPlace) {
  for (const Layout& layout : layouts_of(on_mesh(make_case({"euler", 2}), {.order = 4}, {3, 7}))) {
    std::vector<int> uses(4 * layout.positions());
    for (int block = 0; block < 21; ++block) {
      for (int value = 0; value < 100; ++value)
        ++uses.at(address(layout, block, value % 5, value / 5 % 5, value / 25));
    }
    EXPECT_EQ(std::count(uses.begin(), uses.end(), 1), 2100);
  }
}

TEST(Layout, ReachesPastTwoBillionValues) {
  const Case base = make_case({"euler", 2});
  // Many blocks; and one block, in which each variable alone has that many.
  for (const Case& problem :
       {on_mesh(base, {.order = 3}, {64000, 50000}),
        on_mesh(base, {.family = Family::upwind, .order = 2, .nodes = 48000}, {1, 1})}) {
    const Index n = problem.sbp.nodes_per_block();
    const Index blocks = Index{problem.box.blocks[0]} * problem.box.blocks[1];
    for (const Layout& layout : layouts_of(problem)) {
      const Index padded_blocks = (blocks + layout.block_lanes - 1) / layout.block_lanes * layout.block_lanes;
      const Index padded_row = Index{layout.columns} << layout.column_shift;
      ASSERT_EQ(4 * layout.positions(), padded_blocks * padded_row * n * 4);
      // The last value lies at the very end, but for lanes that are not filled.
      const Index last = address(layout, blocks - 1, layout.nodes - 1, layout.rows - 1, 3);
      EXPECT_EQ(last, 4 * layout.positions() - 1 - (padded_blocks - blocks) - (padded_row - n));
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
