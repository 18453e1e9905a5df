#include <fmt/format.h>

#include "drivers/commands.hpp"
#include "src/data/raster_file.hpp"
#include "src/output/hdf5.hpp"
#include "src/run/console.hpp"
#include "src/run/exit_status.hpp"
#include "src/space/device/device.hpp"

namespace billow {
namespace {

int print_info() {
  const Communicator ranks = Communicator::world();
  const DeviceInfo device = device_info();
  std::string text;
  const auto line = [&](const char* label, const auto& value) {
    text += fmt::format("{:14}{}\n", label, value);
  };
  line("version:", version());
  line("Kokkos:", device.kokkos_version);
  line("back end:", device.backend);
  line("device:", device.name);
  line("threads:", device.threads);
  line("vector width:", device.vector_width);
  line("MPI:", mpi_version());
  if (device.is_gpu) line("GPU-aware:", mpi_is_gpu_aware(device.backend) ? "yes" : "no");
  line("ranks:", ranks.size());
  line("HDF5:", hdf5_version());
  line("GDAL:", gdal_release());
  Console(ranks).deliver(text);
  return exit_status::success;
}

}  // namespace

Command add_info(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("info", "Show the version, back end, device, vector width, MPI, HDF5 and GDAL");
  command->footer("Example:\n  billow info");
  return {command, Command::Needs::runtime, print_info};
}

}  // namespace billow
