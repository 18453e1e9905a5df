#pragma once

#include <filesystem>

#include "src/case/case.hpp"

// These are the commands of billow-operators. Each prints to standard output; an empty path means no file.

namespace billow {

/// Returns whether every condition holds.
bool report_conditions(const Case& problem);
void export_matrices(const Case& problem, const std::filesystem::path& folder);
void report_dispersion(const Case& problem, int points, const std::filesystem::path& file);
void report_stability(Case problem, int iterations, const std::filesystem::path& file);

}  // namespace billow
