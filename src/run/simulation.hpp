#pragma once

#include "include/billow/billow.hpp"
#include "src/case/case.hpp"
#include "src/output/summary.hpp"
#include "src/run/console.hpp"

namespace billow {

struct Outcome {
  Summary summary;
  Path saved;  ///< The file that holds the last state; empty if the run writes no files.
};

/// Takes a loaded case from its start to its end, a crash or a stop, into the folder `options.output`. This
/// function is collective, and throws InputError before anything is written, and OutputError.
Outcome simulate(const Case& problem, std::shared_ptr<const Mesh> mesh, const RunOptions& options,
                 const Communicator& ranks, const Console& console);

struct InitialTrial {
  double step;  ///< The length of the first step at cfl 1.
  std::vector<std::string> warnings;
};
/// Does all that simulate() does before it writes, for a fresh start, and so throws the same InputErrors.
InitialTrial try_initial_data(const Case& problem, std::shared_ptr<const Mesh> mesh,
                              const Communicator& ranks);

/// Describes a run in one line, such as "euler in 2D, dp, dg 3 on 32 x 32 blocks, 16384 nodes".
std::string describe(const Case& problem, const Mesh& mesh);

}  // namespace billow
