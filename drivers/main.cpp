#include <algorithm>
#include <optional>
#include <sstream>

#include "drivers/commands.hpp"
#include "src/base/text.hpp"
#include "src/output/hdf5.hpp"
#include "src/output/watchdog.hpp"
#include "src/run/console.hpp"
#include "src/run/exit_status.hpp"
#include "src/run/stop_signals.hpp"
#include "src/space/device/device.hpp"

namespace billow {
namespace {

std::vector<Command> add_commands(CLI::App& app) {
  return {
      add_run(app),   add_cases(app), add_check(app),    add_converge(app),
      add_sweep(app), add_bench(app), add_selftest(app), add_info(app),
  };
}

/// Returns a command that only prints the text. Printing waits until MPI can say which rank is to do it.
Command printing_command(const std::string& text) {
  return {nullptr, Command::Needs::nothing, [text] {
            Console(Communicator::world()).deliver(text);
            return exit_status::success;
          }};
}
/// Returns a command that only fails, with an InputError.
Command failing_command(const std::string& message) {
  return {nullptr, Command::Needs::nothing, [message]() -> int { throw InputError(message); }};
}

bool is_for_kokkos(std::string_view argument) { return argument.starts_with("--kokkos-"); }

/// Names the first argument that the parser had no use for, and what may have been meant.
std::string unexpected(const CLI::App& app, const std::string& argument) {
  const std::string complaint = "unexpected argument '" + argument + "'";
  std::vector<std::string> names;
  if (app.get_subcommands().empty()) {
    for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  } else if (argument.starts_with('-')) {
    for (const CLI::Option* option : app.get_subcommands().front()->get_options())
      names.push_back(option->get_name());
  } else if (argument.find('=') != std::string::npos) {
    return complaint + "; each KEY=VALUE needs a --set of its own";
  }
  return complaint + suggestion(argument.substr(0, argument.find('=')), names);
}

Command parse(CLI::App& app, const std::vector<Command>& commands, std::span<char*> arguments) {
  std::vector<std::string> own(arguments.rbegin(), arguments.rend());  // CLI11 takes them last to first.
  std::erase_if(own, is_for_kokkos);
  try {
    app.parse(own);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text);
    return printing_command(text.str());
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    const auto extras = app.remaining(true);
    return failing_command((extras.empty() ? error.what() : unexpected(app, extras.front())) +
                           "\nSee billow " + (chosen.empty() ? "" : chosen.front()->get_name() + " ") +
                           "--help");
  } catch (const InputError& error) {
    return failing_command(error.what());
  }
  const auto chosen = std::find_if(commands.begin(), commands.end(),
                                   [](const Command& command) { return command.parser->parsed(); });
  return chosen != commands.end() ? *chosen : failing_command("a command is needed\n\n" + app.help());
}

/// Reports an error that the ranks have not agreed on, and ends all of them if there are several.
int give_up(const std::string& message) {
  const Communicator ranks = Communicator::world();
  if (ranks.is_parallel()) end_all_ranks(ranks, message, exit_status::internal_fault);
  Console(ranks).error(message);
  return exit_status::internal_fault;
}

/// Kokkos has taken out the flags that it knows, and which those are depends on its release.
void warn_of_unknown_kokkos_flags(std::span<char*> arguments) {
  for (const std::string argument : arguments) {
    if (is_for_kokkos(argument))
      Console(Communicator::world()).launch_warning("this Kokkos ignores " + argument);
  }
}

/// The one place where errors become a message and an exit status.
int execute(const Command& command, int argc, char** argv) {
  const bool solves = command.needs != Command::Needs::nothing;
  std::optional<StopSignals> signals;
  if (command.needs == Command::Needs::runtime_and_signals) signals.emplace();
  skip_hdf5_cleanup();
  std::optional<MpiScope> mpi;
  if (solves || started_by_launcher()) mpi.emplace(argc, argv);

  std::optional<KokkosScope> kokkos;
  try {
    return with_exit_status([&] {
      if (solves) {
        kokkos.emplace(argc, argv);
        warn_of_unknown_kokkos_flags({argv + 1, argv + argc});
      }
      return command.action();
    });
  } catch (const Error& error) {
    Console(Communicator::world()).error(error.what());
    return error.exit_status();
  } catch (const std::bad_alloc&) {
    return give_up("out of memory");
  } catch (const std::exception& error) {
    return give_up(error.what());
  }
}

}  // namespace
}  // namespace billow

int main(int argc, char** argv) {
  CLI::App app("Billow solves nonlinear conservation laws with entropy-stable dual-pairing SBP schemes.",
               "billow");
  app.set_version_flag("--version", "billow " + billow::version());
  app.require_subcommand(0, 1);
  const std::vector<billow::Command> commands = billow::add_commands(app);
  app.footer(
      "Kokkos' own flags, such as --kokkos-num-threads=2, pass through.\n\nExample:\n  billow run sod");
  return billow::execute(billow::parse(app, commands, {argv + 1, argv + argc}), argc, argv);
}
