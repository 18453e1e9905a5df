#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "drivers/operators/reports.hpp"
#include "src/case/load.hpp"
#include "src/run/exit_status.hpp"
#include "src/space/device/device.hpp"

namespace billow {
namespace {

int run_command(int argc, char** argv) {
  const KokkosScope kokkos(argc, argv);
  CLI::App app("Assembled operators and spectra of a Billow case", "billow-operators");
  app.require_subcommand(1);
  app.footer("Example: billow-operators verify kelvin-helmholtz");

  std::string case_name, output;
  std::vector<std::string> overrides;
  int points = 200, iterations = 100;
  const auto add_command = [&](const std::string& name, const std::string& purpose,
                               const std::string& example) {
    CLI::App* command = app.add_subcommand(name, purpose);
    command->add_option("CASE", case_name, "A case file or the name of a built-in case")->required();
    command->add_option("--set", overrides, "Override one key")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command->footer(fmt::format("Example: billow-operators {} {}", name, example));
    return command;
  };
  const CLI::App* verify = add_command("verify", "Check the SBP and accuracy conditions",
                                       "kelvin-helmholtz --set operator.family=drp --set operator.order=6");
  CLI::App* matrices =
      add_command("export", "Write H, D+ and D- as Matrix Market files", "sod --output matrices");
  matrices->add_option("--output", output, "The folder")->type_name("DIR")->required();
  CLI::App* dispersion =
      add_command("dispersion", "Frequency and damping against wavenumber, as CSV", "sod --output dg3.csv");
  dispersion->add_option("--output", output, "Write here, not to standard output")->type_name("FILE");
  dispersion->add_option("--points", points, "Wavenumbers")
      ->check(CLI::Range(1, 100000))
      ->capture_default_str();
  CLI::App* stability = add_command(
      "stability", "Spectral radius at the initial state, and the largest stable step", "isentropic-vortex");
  stability->add_option("--output", output, "Write the eigenvalues as CSV")->type_name("FILE");
  stability->add_option("--iterations", iterations, "Of Arnoldi's process; each keeps a copy of the state")
      ->check(CLI::Range(2, 2000))
      ->capture_default_str();

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_status::success : exit_status::bad_input;
  }
  const Case problem = load_case(case_name, overrides);
  if (!problem.shape.is_plain())
    throw InputError("billow-operators takes only a plain box, without mesh.map, solid, sphere or file");
  if (!problem.equation.tracers.empty()) throw InputError("billow-operators does not take equation.tracers");
  if (*verify) return report_conditions(problem) ? exit_status::success : exit_status::internal_fault;
  if (*matrices) export_matrices(problem, output);
  if (*dispersion) report_dispersion(problem, points, output);
  if (*stability) report_stability(problem, iterations, output);
  return exit_status::success;
}

}  // namespace
}  // namespace billow

int main(int argc, char** argv) {
  try {
    return billow::with_exit_status([&] { return billow::run_command(argc, argv); });
  } catch (const std::exception& error) {
    fmt::print(stderr, "billow-operators: {}\n", error.what());
    const auto* known = dynamic_cast<const billow::Error*>(&error);
    return known != nullptr ? known->exit_status() : billow::exit_status::internal_fault;
  }
}
