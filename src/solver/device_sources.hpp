#pragma once

#include "kernels/scheme/balance.hpp"
#include "src/solver/device_fields.hpp"
#include "src/solver/form_kernels.hpp"

namespace billow {

/// The case's sources, and the one that holds its equilibrium, as one array for the stages.
class DeviceSources {
 public:
  /// Values of place that a source may keep at every node.
  static constexpr std::size_t most_places = 4;

  DeviceSources(const Case& problem, const Layout& layout, DeviceFields& fields) {
    if (problem.source.empty() && problem.equilibrium.empty()) return;
    values = Kokkos::View<double*>("billow::source", layout.size());
    planes_ = fields.planes(values);
    if (problem.source.empty()) return;
    formulas_ = fields.at_every_node(problem, problem.source, most_places, values);
    if (!formulas_->tape().is_steady) return;
    formulas_->update(0);
    Kokkos::fence();
    formulas_.reset();
  }

  Kokkos::View<double*> values;  ///< Empty if there are none.

  void update(FormKernels& kernels, const MeshViews& mesh, const Array<double>& state, double time) {
    if (!formulas_) return;
    if (formulas_->tape().reads_state)
      kernels.find_primitives(mesh, {state, planes_.group, planes_.count}, planes_);
    if (formulas_->update(time)) add_balance();
  }

  /// From now on the sources include this.
  void keep(const Kokkos::View<double*>& balance) {
    balance_ = balance;
    add_balance();
    Kokkos::fence();
    if (!formulas_) balance_ = {};
  }

 private:
  void add_balance() const {
    if (balance_.size() > 0)
      launch_range("billow::add_balance", static_cast<Index>(values.size()), AddArray{values, balance_});
  }

  Planes planes_{};
  std::unique_ptr<DeviceFormulas> formulas_;
  Kokkos::View<double*> balance_;
};

}  // namespace billow
