#include "src/run/mesh_copy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>
#include <vector>

#include "src/base/errors.hpp"
#include "src/case/load.hpp"
#include "src/output/output_folder.hpp"
#include "src/output/snapshot.hpp"

namespace billow {
namespace {

/// Returns the mesh.file of the run that wrote to the folder last, which made the copy. The result is empty
/// if no file names it.
std::string copied_mesh_file(const OutputFolder& folder) {
  std::vector<std::pair<std::int64_t, std::string>> found;
  const auto read_newest = [&](const std::vector<std::int64_t>& numbers, const auto& path_of) {
    for (auto number = numbers.rbegin(); number != numbers.rend(); ++number) {
      try {
        const SnapshotReader file((folder.*path_of)(*number), Communicator::self());
        const SnapshotHeader& header = file.header();
        found.emplace_back(header.progress.steps,
                           parse_case(header.case_text, file.path().string()).shape.file);
        return;
        /// The restart itself reports the damage.
      } catch (const DamagedFile&) {
        continue;
      }
    }
  };
  read_newest(folder.snapshots(), &OutputFolder::snapshot);
  read_newest(folder.restart_files(), &OutputFolder::restart_file);
  return found.empty() ? "" : std::ranges::max(found).second;
}

}  // namespace

std::optional<std::string> fall_back_on_mesh_copy(Case& problem, const std::filesystem::path& earlier_results,
                                                  const Communicator& ranks) {
  if (problem.shape.kind != MeshKind::file || earlier_results.empty()) return std::nullopt;
  const OutputFolder folder(earlier_results);
  const Path named = problem.folder / problem.shape.file;
  bool uses_copy = false;
  ranks.together([&] {
    std::error_code ignored;
    if (!ranks.is_root() || exists(named, ignored) || !exists(folder.mesh_copy(), ignored)) return;
    const std::string copied = copied_mesh_file(folder);
    const auto in_full = [&](const Path& path) { return weakly_canonical(absolute(path), ignored); };
    uses_copy = !copied.empty() && in_full(problem.folder / copied) == in_full(named);
    if (uses_copy) return;
    throw InputError(fmt::format(
        "mesh.file: there is no file '{}', and '{}' is a copy of {}; correct the name, or give that copy as "
        "mesh.file",
        named.string(), folder.mesh_copy().string(),
        copied.empty() ? "a file that no snapshot beside it names" : fmt::format("'{}'", copied)));
  });
  if (ranks.max(uses_copy ? 1 : 0) == 0) return std::nullopt;
  problem.shape.loaded_from = folder.mesh_copy();
  return fmt::format("mesh.file: '{}' is gone, so the run goes on with its copy '{}'", named.string(),
                     folder.mesh_copy().string());
}

}  // namespace billow
