#pragma once

#include "src/space/field_transfer.hpp"
#include "src/space/halo.hpp"
#include "src/space/reduction.hpp"
#include "src/space/requests.hpp"

namespace billow {

/// What all terms of a discretisation work with.
struct DeviceSpace {
  DeviceSpace(const Setup& setup, const DeviceField& metric, const Communicator& communicator,
              bool through_host)
      : ranks(communicator),
        mesh(setup, metric),
        routes{mesh, setup.kernels, through_host, expenses},
        state_halo(routes, state_contents(setup.equation, 0, setup.equation.planes)),
        transfer(setup, mesh),
        reduction(setup.kernels, ranks, expenses) {}

  const Communicator& ranks;
  Expenses expenses;
  RunHistory history;
  DeviceMesh mesh;
  HaloRoutes routes;
  Halo state_halo;  ///< This is the halo of a stage's input, or of the state that is being observed.
  FieldTransfer transfer;
  Reduction reduction;
  double least_speed{1};  ///< This is the speed of a wave that passes one node in the whole run.
};

}  // namespace billow
