#pragma once

#include "kernels/scheme/balance.hpp"
#include "src/solver/budgets.hpp"
#include "src/solver/device_fields.hpp"
#include "src/solver/form_kernels.hpp"
#include "src/solver/reducer.hpp"
#include "src/solver/source_response.hpp"

namespace billow {

/// The case's sources, and the one that holds its equilibrium, as one array for the stages. It also counts
/// what they add, and finds how fast they answer to the state.
class DeviceSources {
 public:
  /// Values of place that a source may keep at every node.
  static constexpr std::size_t most_places = 4;
  /// Water is a film below this share of the greatest depth so far. A smaller share would let the drag on
  /// a shore set the step of a typical flood.
  static constexpr double film_share = 1e-2;

  /// The state-shaped arrays that it keeps, or needs while it starts.
  static int arrays(const Case& problem) {
    if (problem.source.empty() && problem.equilibrium.empty()) return 0;
    return 1 + int{!problem.equilibrium.empty()} + int{problem.scheme.limiter != Limiter::none} +
           int{SourceResponse(problem).reads_state};
  }

  DeviceSources(const Case& problem, const Layout& layout, Index chunks, DeviceFields& fields)
      : equation_(equation_of(problem)),
        is_limited_(problem.scheme.limiter != Limiter::none),
        counts_forces_(counts_forces(problem)) {
    if (has_added_columns(problem)) tally_.emplace("billow::source_sums", chunks, layout.stored, 1);
    if (problem.source.empty() && problem.equilibrium.empty()) return;
    values = Kokkos::View<double*>("billow::source", layout.size());
    if (is_limited_) taken_ = Kokkos::View<double*>("billow::taken_source", layout.size());
    planes_ = fields.planes(values);
    // An equilibrium's source has every plane, and a limited stage may take more than the sources name.
    if (is_limited_ || !problem.equilibrium.empty()) given_planes_ = ~0U;
    if (problem.source.empty()) return;
    const SourceResponse response(problem);
    for (std::size_t k = 0; k < equation_.first_tracer(); ++k) {
      const Subexpression& source = response.formulas.subexpressions()[response.formulas.results()[k]];
      if (!source.is_constant() || source.value != 0) given_planes_ |= 1U << response.planes[k];
    }
    formulas_ = fields.at_every_node(problem, response.formulas, response.planes, most_places, values);
    if (response.reads_state) {
      slopes_ = Kokkos::View<double*>("billow::source_slopes", layout.size());
      settings_ = Kokkos::View<double*>("billow::source_settings", layout.stored + 1);
      formulas_->extend_planes(settings_, fields.planes(slopes_));
    }
    if (!formulas_->tape().is_steady) return;
    formulas_->update(0);
    Kokkos::fence();
    formulas_.reset();
  }

  Kokkos::View<double*> values;  ///< Empty if there are none.

  [[nodiscard]] bool read_state() const { return slopes_.size() > 0; }
  [[nodiscard]] Sinks sinks() const { return {taken_, slopes_, film_depth_}; }

  /// Tells sources that read the state how large it is: `sizes` has that of each of the form's components,
  /// and `tracer_ranges` each tracer's largest −φ and φ.
  void rescale(const std::vector<double>& sizes, std::span<const double> tracer_ranges) {
    std::vector<double> settings(settings_.size());
    for (std::size_t k = 0; k < sizes.size(); ++k)
      settings[k] = equation_.is_flow && k > 0 ? sizes[k] / sizes[0] : sizes[k];
    for (std::size_t k = 0; k < tracer_ranges.size() / 2; ++k) {
      const double size = std::max(tracer_ranges[2 * k], tracer_ranges[2 * k + 1]);
      settings[equation_.variables[equation_.first_tracer() + k].plane] = size > 0 ? size : 1;
    }
    settings.back() = film_depth_ = is_limited_ && equation_.variables[0].may_dry ? film_share * sizes[0] : 0;
    // They seldom change, and unlike a copy a fill does not make the host wait.
    host_settings_.resize(settings.size());
    for (std::size_t k = 0; k < settings.size(); ++k) {
      if (std::exchange(host_settings_[k], settings[k]) != settings[k])
        Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), Array<double>(settings_.data() + k, 1),
                          settings[k]);
    }
  }

  void update(FormKernels& kernels, const MeshViews& mesh, const Array<double>& state, double time) {
    if (!formulas_) return;
    if (read_state()) kernels.find_primitives(mesh, {state, planes_.group, planes_.count}, planes_);
    if (formulas_->update(time)) add_balance();
  }

  /// Counts a stage that has been taken, whose right-hand side has this weight in its step.
  void count(FormKernels& kernels, const Stage& stage, const Limiting& limiting, double weight) {
    if (!tally_) return;
    // Sources that never change are integrated once, and the result is scaled by each step's length.
    if (is_constant()) {
      counted_time_ += weight;
      if (std::exchange(is_integrated_, true)) return;
      weight = 1;
    }
    kernels.count_sources(stage, limiting, {weight, counts_forces_, given_planes_, tally_->partials()});
  }

  /// What a survey must reduce for take_count().
  [[nodiscard]] Reducer::Part uncounted() const {
    return constant_rates_.empty() ? Reducer::part_of(tally_) : Reducer::Part{};
  }
  struct Count {
    std::vector<double> added;  ///< To each plane, since the last survey.
    double rate;                ///< The fastest at which the sources have answered to the state.
  };
  Count take_count(const std::vector<double>& reduced) {
    Count count{std::vector<double>(equation_.planes), reduced.empty() ? 0 : reduced.back()};
    if (is_integrated_ && constant_rates_.empty()) constant_rates_ = reduced;
    const std::vector<double>& sums = is_integrated_ ? constant_rates_ : reduced;
    const double unit = is_integrated_ ? std::exchange(counted_time_, 0) : 1;
    for (int plane = 0; !sums.empty() && plane < equation_.planes; ++plane)
      count.added[plane] = unit * sums[plane];
    return count;
  }

  /// From now on the sources include this.
  void keep(const Kokkos::View<double*>& balance) {
    balance_ = balance;
    is_integrated_ = false;
    constant_rates_.clear();
    add_balance();
    Kokkos::fence();
    if (!formulas_) balance_ = {};
  }

 private:
  [[nodiscard]] bool is_constant() const { return !formulas_ && !is_limited_ && !counts_forces_; }
  void add_balance() const {
    if (balance_.size() > 0)
      launch_range("billow::add_balance", static_cast<Index>(values.size()), AddArray{values, balance_});
  }

  EquationDescription equation_;
  bool is_limited_, counts_forces_;
  unsigned given_planes_{0};  ///< See SourceCount.
  Planes planes_{};
  std::unique_ptr<DeviceFormulas> formulas_;
  Kokkos::View<double*> balance_, taken_, slopes_, settings_;
  std::vector<double> host_settings_;
  double film_depth_{0};

  std::optional<Tally> tally_;  ///< What each plane has gained since the last survey, and the sources' rate.
  bool is_integrated_{false};   ///< The sources are constant, and the tally has been given their integrals.
  std::vector<double> constant_rates_;
  double counted_time_{0};
};

}  // namespace billow
