#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"
#include "src/mesh/mesh.hpp"

namespace billow {

/// The values of one quantity in this rank's window, as [y][x]; or as [block][row][i] if the mesh lists
/// blocks.
using Field = std::vector<double>;

/// Writes the equation's variables at a point.
using PointFunction = std::function<void(double x, double y, std::span<double> variables)>;

/// With the state, all that decides how a run goes on.
struct Progress {
  double time{0};
  std::int64_t steps{0}, rejected_steps{0}, rhs_evaluations{0};
  double last_dt{0};
  double next_dt{0};            ///< The adaptive controller's proposal; 0 before it has made one.
  double previous_error{1e-4};  ///< Of the last accepted adaptive step.
  double first_wave_dt{0};      ///< The step of cfl 1 in the initial state: the scale of the shortest step.
  double limited_fraction{0};   ///< Of the subcell faces, over the last step's stages.
  /// Whatever else a run remembers, by name: the accounts of its budgets, the range that each tracer has had,
  /// the sources' rate, and what the audit compares with.
  std::map<std::string, double> running{};
};

/// Why a step could not be taken.
struct Crash {
  enum class Cause { inadmissible, step_too_short };
  Cause cause{Cause::inadmissible};
  double dt{0};       ///< Of the step that failed.
  double x{0}, y{0};  ///< Or lon and lat. The first bad node; for too short a step, the one that is nearest
                      ///< to failing.
  double z{0};        ///< This is 0 except in a box of three axes.
  std::string variable;  ///< What is wrong there,
  double value{0};       ///< and its value.
  bool is_stiff{false};  ///< It was the sources that asked for so short a step.
};

struct StepResult {
  std::optional<Crash> crash;  ///< If set, the state and the time are still those before the step.
  int request{0};              ///< The largest `request` that any rank passed.
};

struct Diagnostic {
  std::string name;
  double value;
};

/// Wall time of this rank inside step() and diagnostics(), in seconds.
struct PhaseTimes {
  double compute{0}, exchange{0}, reduction{0};
};

struct SolverOptions {
  std::optional<bool> gpu_aware_mpi{};  ///< Whether MPI gets device memory; by default, if it says it can.
};

struct MemoryNeed {
  double host_bytes, device_bytes;  ///< On a CPU the two add up.
};
/// Returns the most that one of the mesh's ranks needs for the case, output included. It allocates no field.
MemoryNeed memory_needed(const Case& problem, const Mesh& mesh);

class Discretisation;

/// Advances a case in time. Functions that are not const are collective, and throw on all ranks or none.
class Solver {
 public:
  Solver(const Case& problem, std::shared_ptr<const Mesh> mesh, const Communicator& ranks,
         const SolverOptions& options = {});
  /// Builds the mesh too, for a caller that has no other use for it.
  Solver(const Case& problem, const Communicator& ranks, const SolverOptions& options = {});
  Solver(const Case& problem, std::unique_ptr<Discretisation> discretisation);
  Solver(Solver&&) noexcept;
  ~Solver();

  /// Starts at t = 0 from the case's [initial], or from `initial` if given.
  /// Throws InputError, saying where, if the data are not finite or not positive.
  void initialize(const PointFunction& initial = {});

  /// Takes one accepted step, shortened so as not to pass `stop_time`, which it then hits exactly.
  /// `request` rides on the step's one reduction, so that ranks can agree to stop at no extra cost.
  StepResult step(double stop_time, int request = 0);

  /// The columns of diagnostics.csv after step, time and dt. A state is measured once, however often they are
  /// asked for.
  std::vector<Diagnostic> diagnostics();

  /// Checks the present state's diagnostics, as Audit describes. What it remembers is saved with the state,
  /// so a run must call it at the same steps however it is interrupted.
  void audit();
  /// The warnings that have come up since the last call. They are the same on all ranks.
  std::vector<std::string> take_warnings();

  /// The columns of gauges.csv after time.
  std::vector<Diagnostic> gauges();

  /// The variables, then the vorticity of a 2D flow, the fixed fields, the forces that vary with place, and
  /// the extremes.
  [[nodiscard]] std::vector<std::string> field_names() const;
  Field field(const std::string& name);

  /// The components that are advanced, which depend on the equation, scheme and limiter; then the tracers.
  [[nodiscard]] std::vector<std::string> state_names() const;
  Field state(int component);
  /// Goes on from a saved point. `read` is called once per component, in order, on every rank.
  /// Throws InputError if the state is inadmissible.
  void restore(const Progress& progress, const std::function<Field(int component)>& read);

  /// After restore(), goes on with saved extremes too. Otherwise they start afresh.
  void restore_extremes(const std::function<Field(const std::string& name)>& read);

  /// d(state)/dt at the present time, one field per component. Not for a case with a limiter.
  std::vector<Field> right_hand_side();

  [[nodiscard]] const Progress& progress() const;
  [[nodiscard]] const Mesh& mesh() const;
  /// Between two nodes of any block.
  [[nodiscard]] double smallest_gap() const;
  [[nodiscard]] PhaseTimes times() const;
  /// The bytes of states that this rank's steps have read and written.
  [[nodiscard]] double state_bytes() const;
  /// Whether interface values go through host buffers.
  [[nodiscard]] bool stages_through_host() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace billow
