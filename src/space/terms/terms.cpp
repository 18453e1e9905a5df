// A stage is this list of terms. Each has a file of its own here, and its kernels in kernels/terms/.

#include "src/space/terms/boundaries.hpp"
#include "src/space/terms/flow.hpp"
#include "src/space/terms/forces.hpp"
#include "src/space/terms/friction.hpp"
#include "src/space/terms/shores.hpp"
#include "src/space/terms/sources.hpp"
#include "src/space/terms/tracers.hpp"
#include "src/space/terms/viscosity.hpp"

namespace billow {
namespace {

template <class Kind>
void add_if_needed(Terms& terms, const Setup& setup) {
  if (Kind::is_needed(setup)) terms.push_back(std::make_unique<Kind>(setup));
}

}  // namespace

Terms make_terms(const Setup& setup) {
  Terms terms;
  // The scheme writes the output in one kernel, with a limiter, with shores or with neither.
  add_if_needed<FlowTerm>(terms, setup);
  add_if_needed<LimitedFlowTerm>(terms, setup);
  add_if_needed<ShoreTerm>(terms, setup);
  // These three prepare what that kernel takes in, and afterwards count what they have done.
  add_if_needed<BoundaryTerm>(terms, setup);
  add_if_needed<ForceTerm>(terms, setup);
  add_if_needed<SourceTerm>(terms, setup);
  // These add to the output, unless the flow's kernel takes them in. Friction comes last,
  // because it acts on what all the others have made.
  add_if_needed<ViscosityTerm>(terms, setup);
  add_if_needed<DgTracerTerm>(terms, setup);
  add_if_needed<TracerTerm>(terms, setup);
  add_if_needed<LimitedTracerTerm>(terms, setup);
  add_if_needed<FrictionTerm>(terms, setup);
  return terms;
}

}  // namespace billow
