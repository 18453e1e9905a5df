#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"

namespace billow {

/// If mesh.file is gone and the run in `earlier_results` kept a copy of it, points the case to that copy and
/// returns a warning which says so. Throws InputError if the copy is of another file. This function is
/// collective.
std::optional<std::string> fall_back_on_mesh_copy(Case& problem, const std::filesystem::path& earlier_results,
                                                  const Communicator& ranks);

}  // namespace billow
