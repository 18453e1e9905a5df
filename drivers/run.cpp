#include "drivers/flags.hpp"
#include "src/base/wall_clock.hpp"

namespace billow {

Command add_run(CLI::App& app) {
  CLI::App* command = app.add_subcommand("run", "Solve a case");
  command->footer(R"(Examples:
  billow run kelvin-helmholtz --set mesh.blocks=16 --set time.end=5
  srun billow run my-case.toml --output results --restart latest --wall-time 11:50:00)");

  const auto options = std::make_shared<RunOptions>();
  add_run_flags(*command, *options, "output/<case name>");
  command->add_option("--restart", options->restart, "Go on from a file, or from the newest whole one if any")
      ->type_name("FILE|latest")
      ->check(not_empty());

  return {command, Command::Needs::runtime_and_signals, [options, since_launch = WallClock()] {
            // Starting MPI on many nodes can take minutes of the job's time.
            if (options->wall_seconds) *options->wall_seconds -= since_launch.seconds();
            return run(*options).exit_status();
          }};
}

}  // namespace billow
