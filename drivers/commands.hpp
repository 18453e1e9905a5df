#pragma once

#include <CLI/CLI.hpp>
#include <functional>

// A new command is a file with one add_...() function, which is declared here and listed in main.cpp.

namespace billow {

struct Command {
  /// What main() sets up before the action.
  enum class Needs {
    nothing,
    runtime,  ///< The action needs MPI and Kokkos.
    /// The action also needs StopSignals from the very start, so as to save its work and stop.
    runtime_and_signals
  };

  CLI::App* parser;  ///< The subcommand.
  Needs needs;
  /// The action returns the exit status. It may throw Error, InputError and OutputError.
  std::function<int()> action;
};

Command add_run(CLI::App& app);
Command add_cases(CLI::App& app);
Command add_check(CLI::App& app);
Command add_converge(CLI::App& app);
Command add_sweep(CLI::App& app);
Command add_bench(CLI::App& app);
Command add_selftest(CLI::App& app);
Command add_info(CLI::App& app);

}  // namespace billow
