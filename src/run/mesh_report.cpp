#include "src/run/mesh_report.hpp"

#include <fmt/format.h>

#include "src/mesh/block_geometry.hpp"
#include "src/solver/sampling.hpp"

namespace billow {

std::string mesh_report(const Case& problem, const Grid& grid, const Communicator& ranks) {
  const Axis& down = grid.axes[1];
  std::vector<std::int64_t> faces(problem.boundary.size());
  double angle = 91;
  BlockId worst = 0;
  ranks.together([&] {
    for (BlockId block = down.first_block; grid.mesh && block < down.first_block + down.local_blocks;
         ++block) {
      for (int face = 0; face < 4; ++face) {
        if (const int side = grid.mesh->across(block, face).boundary; side >= 0) ++faces[side];
      }
      if (const double own = BlockGeometry(grid, block).smallest_angle(); own < angle) {
        angle = own;
        worst = block;
      }
    }
  });
  ranks.reduce(faces, {});
  for (int side = 0; !grid.mesh && side < 2 * grid.dimension; ++side)
    faces[side] = grid.axes[1 - side / 2].blocks;

  std::string text = fmt::format("# blocks: {}\n", std::int64_t{grid.axes[0].blocks} * down.blocks);
  for (std::size_t side = 0; side < faces.size(); ++side) {
    if (problem.boundary[side].empty()) continue;
    text += fmt::format("# side {}: {} face{}\n", problem.boundary_names[side], faces[side],
                        faces[side] == 1 ? "" : "s");
  }
  if (!grid.is_curved) return text;
  const double least = -ranks.max(-angle);
  worst = static_cast<BlockId>(-ranks.max(angle == least ? -static_cast<double>(worst) : -HUGE_VAL));
  const Place centre = grid.place(worst, grid.sbp.size() / 2, grid.sbp.size() / 2);
  return text + fmt::format("# worst block: {}, near {}, whose axes meet at {:.3g} degrees\n",
                            grid.mesh->name_of(worst),
                            describe_place(shown_place(grid, centre), grid.components()), least);
}

}  // namespace billow
