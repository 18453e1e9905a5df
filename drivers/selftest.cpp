#include "drivers/selftest/selftest.hpp"

#include "drivers/flags.hpp"
#include "src/run/exit_status.hpp"

namespace billow {

Command add_selftest(CLI::App& app) {
  CLI::App* command = app.add_subcommand("selftest", "Check that this build is right on this machine");
  command->footer(R"(Examples:
  billow selftest
  srun billow selftest --json selftest.json)");
  const auto options = std::make_shared<SelftestOptions>();
  command->add_option("--json", options->json, "Also write the results to this file")
      ->type_name("FILE")
      ->check(not_empty());
  command
      ->add_option("--folder", options->folder,
                   "Where to try writing a snapshot, which is then removed; by default the working folder")
      ->type_name("DIR")
      ->check(CLI::ExistingDirectory.description(""));
  add_exchange_flag(*command, options->gpu_aware_mpi);
  return {command, Command::Needs::runtime,
          [options] { return run_selftest(*options) ? exit_status::success : exit_status::internal_fault; }};
}

}  // namespace billow
