#pragma once

#include "drivers/commands.hpp"
#include "drivers/study/study.hpp"
#include "include/billow/billow.hpp"

// Flags that several commands share. Each writes into options that must outlive the parser.

namespace billow {

/// Refuses an empty argument, which is what a script's unset variable gives.
CLI::Validator not_empty();

/// CASE and --set.
void add_case_flags(CLI::App& command, RunOptions& options);

/// --exchange.
void add_exchange_flag(CLI::App& command, std::optional<bool>& gpu_aware_mpi);

/// Those, and --output, --overwrite, --wall-time and --quiet.
void add_run_flags(CLI::App& command, RunOptions& options, const std::string& default_folder);

/// --vary.
CLI::Option* add_vary_flag(CLI::App& command, std::vector<Variation>& variations);

/// Makes the command a study: all of the above, --vary and --part, and the action.
Command study_command(CLI::App& command, StudyKind kind);

}  // namespace billow
