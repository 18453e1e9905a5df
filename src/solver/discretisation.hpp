#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "src/case/case_mesh.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// One of the full-size states that a time step works in.
using Register = int;

/// The registers that a case's time method needs.
int register_count(const Case& problem);

/// output = input + Σ weight (base − input) + step · L(input, time).
struct StageRequest {
  struct Base {
    Register state;
    double weight;
  };
  Register input, output;  ///< The output may be a base, but not the input.
  double time, step;
  std::vector<Base> bases{};
  bool rate_only{false};       ///< Leave the input out of the sum.
  double share{0};             ///< The factor on this L in the whole step, with which what leaves is counted.
  bool is_for_balance{false};  ///< Friction is taken as it stands, however stiff.
};

struct SurveyRequest {
  struct Estimate {
    Register start, last_input;
    std::array<double, 2> sizes;  ///< Of the start, as its survey found them.
  };
  Register state;
  double time;
  std::optional<Estimate> estimate{};  ///< For the error of an ssprk43 step.
  bool wants_wave_rate{false};
  int request{0};
};

/// Over all ranks.
struct SurveyResult {
  bool is_admissible;
  double error;                 ///< The root mean square, in tolerances.
  double wave_rate;             ///< The largest Σ λ/𝒥w, with out states, diffusion and contrast.
  std::array<double, 2> sizes;  ///< The largest first and last components.
  double limited_faces;
  int request;
  std::vector<double> tracer_ranges;  ///< Each one's largest −φ and φ.
  /// For each tracer, the root mean square of its error in φ, times the first component of the state.
  std::vector<double> tracer_errors;

  // These are of the stages since the last survey.
  double source_rate;            ///< The fastest at which sources answer to the state, or forces turn it.
  std::vector<double> outflows;  ///< The mass through each open side.
  std::vector<double> added,
      left;  ///< By plane: what sources gave, and all but the mass that passed the sides.
};

class BoundaryValues;

struct NodeId {
  BlockId block;
  int i, j;
};

/// A case in space: its states on the device, and all that can be done to them. Fields are those of this
/// rank's window. Everything but the accessors is collective.
class Discretisation {
 public:
  Discretisation(std::shared_ptr<const Mesh> given_mesh, const Communicator& communicator)
      : ranks(communicator), shared_mesh(std::move(given_mesh)), mesh(*shared_mesh) {}
  Discretisation(const Discretisation&) = delete;
  Discretisation& operator=(const Discretisation&) = delete;
  virtual ~Discretisation() = default;

  virtual void stage(const StageRequest& request) = 0;
  /// Also shares total discharges out by this state, for the stages that follow.
  virtual SurveyResult survey(const SurveyRequest& request) = 0;
  /// Shares them by an earlier state again.
  virtual void return_to(Register state, double time) = 0;
  struct Integrals {
    std::vector<double> flow;                  ///< The quantities of DiagnosticColumns.
    std::vector<std::vector<double>> tracers;  ///< The same for one variable.
    std::vector<double> forces;                ///< [wall][component]
  };
  /// It overwrites `spare`.
  virtual Integrals integrate(Register state, double time, Register spare) = 0;
  /// Adds the source that holds this state still. It overwrites `spare`.
  virtual void hold_still(Register state, Register spare) = 0;
  /// This rank's nodes on the sides of the mesh.
  [[nodiscard]] virtual const BoundaryValues& side_nodes() const = 0;

  /// A primitive variable, a fixed field or a tracer.
  virtual Field primitive(Register state, int plane) = 0;
  virtual Field vorticity(Register state, double time) = 0;
  /// Chooses the nodes, all of this rank, whose primitive variables probe() gives as [node][plane].
  virtual void aim_probe(std::span<const NodeId> nodes) = 0;
  virtual std::vector<double> probe(Register state) = 0;
  /// Keeps the planes of FloodPlane in the register after the time method's, if the case wants extremes.
  virtual void record_flood(Register state, double time) = 0;
  virtual Field download(Register state, int plane) = 0;
  virtual void upload(Register state, int plane, const Field& values) = 0;
  /// Turns uploaded primitive variables into the state.
  virtual void convert_primitives(Register state) = 0;

  [[nodiscard]] virtual std::vector<std::string> state_names() const = 0;
  /// Whether the state is not the conserved one, as for Euler's split form without a limiter.
  [[nodiscard]] virtual bool advances_roots() const = 0;
  [[nodiscard]] virtual bool stages_through_host() const = 0;

  const Communicator ranks;
  const std::shared_ptr<const Mesh> shared_mesh;  ///< This keeps `mesh` alive.
  const Mesh& mesh;
  double smallest_gap{0};             ///< Δx: between two nodes of any block.
  double frequency{0};                ///< The largest rate at which a force turns the flow.
  std::vector<double> tracer_ranges;  ///< As a survey gives them: what a limiter keeps the tracers within.
  std::array<double, 2>
      greatest_sizes{};  ///< The largest `sizes` of any survey, for sources that read the state.
  double exchange_seconds{0}, reduction_seconds{0};
  double state_bytes{0};  ///< What stages and surveys have had to read and write.
};

class FormKernels;

std::unique_ptr<Discretisation> make_discretisation(const Case& problem, std::shared_ptr<const Mesh> mesh,
                                                    const Communicator& ranks, const SolverOptions& options,
                                                    std::shared_ptr<FormKernels> kernels);

}  // namespace billow
