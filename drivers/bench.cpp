#include "drivers/bench/bench.hpp"

#include "drivers/flags.hpp"
#include "src/base/plain_text.hpp"
#include "src/run/exit_status.hpp"

namespace billow {

Command add_bench(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("bench", "Measure the time per node and right-hand side, and the roofline");
  command->footer(R"(Examples:
  billow bench
  billow bench isentropic-vortex --set mesh.blocks=40 --vary operator.order=3,6 --json bench.json)");
  const auto options = std::make_shared<BenchOptions>();
  options->common.case_name = "kelvin-helmholtz";
  add_case_flags(*command, options->common);
  command->get_option("CASE")->required(false)->capture_default_str();
  add_vary_flag(*command, options->variations);
  add_exchange_flag(*command, options->common.gpu_aware_mpi);
  constexpr double longest_seconds = 3600;
  CLI::Option* seconds =
      command->add_option("--seconds", options->seconds, "How long to time each combination")
          ->type_name("S")
          ->capture_default_str()
          ->check([](const std::string& text) {
            const auto value = parse_number<double>(text);
            return value && *value >= 0 && *value <= longest_seconds ? ""
                                                                     : "it must be a number from 0 to 3600";
          });
  CLI::Option* json = command->add_option("--json", options->json, "Also write the results to this file")
                          ->type_name("FILE")
                          ->check(not_empty());
  command
      ->add_flag("--gpu-scratch", options->only_gpu_scratch,
                 "Time nothing; print the scratch memory that a GPU's team would need")
      ->excludes(seconds, json);
  return {command, Command::Needs::runtime, [options] {
            run_bench(*options);
            return exit_status::success;
          }};
}

}  // namespace billow
