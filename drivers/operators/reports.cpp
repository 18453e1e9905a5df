#include "drivers/operators/reports.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <iostream>

#include "drivers/operators/spectra/assembly.hpp"
#include "drivers/operators/spectra/conditions.hpp"
#include "drivers/operators/spectra/dispersion.hpp"
#include "drivers/operators/spectra/stability.hpp"
#include "src/base/errors.hpp"
#include "src/case/load.hpp"

namespace billow {
namespace {

constexpr std::array<char, most_case_axes> axis_names{'x', 'y'};

void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
  std::error_code ignored;  // A folder that cannot be made shows as a file that cannot be written.
  std::filesystem::create_directories(path.parent_path(), ignored);
  std::ofstream out(path);
  write(out);
  out.close();
  if (!out) throw OutputError(fmt::format("Could not write {}.", path.string()));
  fmt::print("{}\n", path.string());
}

}  // namespace

bool report_conditions(const Case& problem) {
  const Mesh mesh(problem.box, problem.sbp, 0, 1);
  fmt::print("{} {}, {} nodes\naxis  {:<56}{:>8}\n", to_string(problem.sbp.family), problem.sbp.order,
             mesh.nodes(), "condition", "defect");
  bool all_hold = true;
  for (int axis = 0; axis < mesh.axes; ++axis) {
    for (const Condition& condition : verify_operators(problem, mesh, axis)) {
      fmt::print("{:<6}{:<56}{:8.1e}  {}\n", axis_names[axis], condition.statement, condition.defect,
                 condition.holds() ? "holds" : "FAILS");
      all_hold = all_hold && condition.holds();
    }
  }
  return all_hold;
}

void export_matrices(const Case& problem, const std::filesystem::path& folder) {
  const Mesh mesh(problem.box, problem.sbp, 0, 1);
  const auto write = [&](const std::string& name, const SparseRows& matrix) {
    write_file(folder / (name + ".mtx"), [&](std::ostream& out) { write_matrix_market(out, matrix); });
  };
  for (int axis = 0; axis < mesh.axes; ++axis) {
    const GlobalOperators operators = assemble(mesh, axis, is_periodic(problem, axis));
    if (axis == 0) write("H", diagonal_matrix(operators.weights));
    write(fmt::format("D_plus_{}", axis_names[axis]), operators.plus);
    write(fmt::format("D_minus_{}", axis_names[axis]), operators.minus);
  }
}

void report_dispersion(const Case& problem, int points, const std::filesystem::path& file) {
  const auto write = [&](std::ostream& out) {
    out << "wavenumber,frequency,damping\n";
    for (const Wave& wave : dispersion_curve(problem.sbp, problem.scheme, points)) {
      out << fmt::format("{},{},{}\n", wave.wavenumber, wave.frequency, wave.damping);
    }
  };
  file.empty() ? write(std::cout) : write_file(file, write);
}

void report_stability(Case problem, int iterations, const std::filesystem::path& file) {
  if (problem.scheme.limiter != Limiter::none) {
    fmt::print(stderr, "A limiter has no Jacobian, so this is the spectrum of the scheme without it.\n");
    problem.scheme.limiter = Limiter::none;
  }
  Solver solver(problem, Communicator::self());
  solver.initialize();
  const Spectrum spectrum = estimate_spectrum(problem, solver, iterations);
  fmt::print("spectral radius {:.6g} after {} iterations ({:.6g} after half of them)\n", spectrum.radius,
             spectrum.eigenvalues.size(), spectrum.radius_halfway);

  fmt::print("largest stable step {:>12} {:>12} {:>12}\n", "dt", "dt_per_dx", "cfl");
  for (const TimeMethod method : {TimeMethod::ssprk43, TimeMethod::ssprk54}) {
    const double step = largest_stable_step(spectrum.eigenvalues, method);
    const double cfl = std::isinf(step) ? step : step / solver.progress().first_wave_dt;
    fmt::print("{:<19} {:12.5g} {:12.5g} {:12.5g}\n", to_string(method), step,
               step / solver.mesh().smallest_gap(), cfl);
  }
  if (file.empty()) return;
  write_file(file, [&](std::ostream& out) {
    out << "real,imaginary\n";
    for (const Complex& value : spectrum.eigenvalues)
      out << fmt::format("{},{}\n", value.real(), value.imag());
  });
}

}  // namespace billow
