#pragma once

#include <CLI/CLI.hpp>
#include <functional>

// A new command is a file with one such function, declared here and listed in main.cpp.

namespace billow {

struct Command {
  /// What main() sets up before the action.
  enum class Needs {
    nothing,
    runtime,             ///< MPI and Kokkos.
    runtime_and_signals  ///< Also StopSignals, from the very start: the action saves its work and stops.
  };

  CLI::App* parser;  ///< The subcommand.
  Needs needs;
  std::function<int()> action;  ///< Returns the exit status. May throw Error, InputError and OutputError.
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
