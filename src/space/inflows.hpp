#pragma once

#include "src/case/case.hpp"
#include "src/mesh/mesh.hpp"

namespace billow {

/// Returns the case with its inflows written into its sources. Each is spread over its disc so that the
/// mesh's own quadrature gives exactly its total. This is collective, and throws InputError for an inflow
/// that is off the mesh.
Case with_inflows_as_sources(const Case& problem, const Mesh& mesh, const Communicator& ranks);

/// Returns a case that needs as much memory as that one, without a look at the mesh.
Case with_stand_ins_for_inflows(const Case& problem);

}  // namespace billow
