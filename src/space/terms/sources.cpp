#include "src/space/terms/sources.hpp"

#include <algorithm>
#include <utility>

#include "src/space/device/device.hpp"

namespace billow {
namespace {

/// The sources keep at most so many values of place at every node. Beyond that they keep the coordinates.
constexpr std::size_t most_stored_by_sources = 4;
/// Fluid is a film below this fraction of the greatest depth so far. A smaller fraction would let the drag on
/// a shore set the step of a typical flood.
constexpr double film_fraction = 1e-2;

int slope_planes(const Setup& setup, const SourceResponse& response) {
  if (!response.reads_state) return 0;
  return setup.may_dry ? setup.equation.planes : 1;
}

}  // namespace

SourceTerm::SourceTerm(const Setup& given)
    : Term(given),
      response_(setup.problem),
      values_("source", setup.equation.planes),
      taken_("taken_source", setup.is_limited ? setup.equation.planes : 0),
      slopes_("source_slopes", slope_planes(setup, response_)),
      equilibrium_source_("equilibrium_source",
                          setup.problem.equilibrium.empty() ? 0 : setup.equation.planes),
      added_("added_by_sources", setup.equation.planes, 1) {
  // An equilibrium's source has every plane, and a limited stage may take more than the sources name.
  if (setup.is_limited || !setup.problem.equilibrium.empty()) given_planes_ = ~0U;
  if (setup.problem.source.empty()) return;
  for (std::size_t k = 0; k < setup.equation.first_tracer(); ++k) {
    const Subexpression& source = response_.formulas.subexpressions()[response_.formulas.results()[k]];
    if (!source.is_constant() || source.value != 0) given_planes_ |= 1U << response_.planes[k];
  }
  formulas_.emplace(response_.formulas, most_stored_by_sources, response_.planes);
}

Needs SourceTerm::needs() {
  Needs needs{
      .fields = {&values_, &taken_, &slopes_}, .tallies = {&added_}, .later_fields = {&equilibrium_source_}};
  if (formulas_) needs.fields.push_back(&formulas_->of_place);
  return needs;
}

void SourceTerm::limit_step(StepLimit& limit) const {
  if (response_.reads_state) limit.sources_read_state = limit.relaxes = true;
  if (response_.switches) limit.sources_switch = true;
  limit.forcings.push_back({formulas_of(setup.problem, setup.problem.source), setup.mesh.geometry->bounds});
}

void SourceTerm::set_up(DeviceSpace& space) {
  if (!formulas_) return;
  host_scales_.resize(response_.reads_state ? setup.equation.planes + 1 : 0);
  scales_ = DeviceArray<double>("billow::source_scales", host_scales_.size());
  formulas_->views.output = values_.view();
  formulas_->views.more_output = slopes_.view();
  formulas_->views.settings = scales_.view();
  space.transfer.prepare_at_every_node(*formulas_);
  if (!formulas_->tape.is_steady) return;
  formulas_->evaluate(0);
  wait_for_device();
  formulas_.reset();
}

void SourceTerm::rescale(const DeviceSpace& space) {
  const EquationInfo& equation = setup.equation;
  const auto& [tracer_ranges, magnitudes] = space.history;
  const std::vector<double> sizes =
      setup.kernels.sizes(setup.kernels.context.settings, {magnitudes[0], magnitudes[1]}, space.least_speed);
  std::vector<double> scales(host_scales_.size());
  for (std::size_t k = 0; k < sizes.size(); ++k)
    scales[k] = equation.features.flow && k != mass ? sizes[k] / sizes[mass] : sizes[k];
  for (std::size_t k = 0; k < tracer_ranges.size() / 2; ++k) {
    const double size = std::max(tracer_ranges[2 * k], tracer_ranges[2 * k + 1]);
    scales[equation.first_tracer_plane() + k] = size > 0 ? size : 1;
  }
  scales.back() = film_depth_ = setup.may_dry ? film_fraction * sizes[mass] : 0;
  // They seldom change, and unlike a copy a fill does not make the host wait.
  for (std::size_t k = 0; k < scales.size(); ++k) {
    if (std::exchange(host_scales_[k], scales[k]) != scales[k])
      fill_on_device(scales_.view().subspan(k, 1), scales[k]);
  }
}

void SourceTerm::prepare(DeviceSpace& space, StageInProgress& stage) {
  if (response_.reads_state) {
    rescale(space);
    setup.kernels.sources.find_primitives({space.mesh.views, stage.views.input.own, values_.view()},
                                          setup.layout.positions() / setup.layout.lanes());
  }
  if (formulas_ && formulas_->update(stage.request.time)) add_equilibrium_source();
  stage.views.sources = {values_.view(), taken_.view(), slopes_.view(), film_depth_};
}

void SourceTerm::add_equilibrium_source() const {
  setup.kernels.sources.add_equilibrium_source({values_.values(), equilibrium_source_.values()},
                                               std::ssize(equilibrium_source_.values()));
}

void SourceTerm::hold_still(const StageInProgress& stage) {
  equilibrium_source_.allocate(setup.layout);
  setup.kernels.sources.find_equilibrium_source({stage.views, equilibrium_source_.view()});
  add_equilibrium_source();
  is_integrated_ = false;
  constant_rates_.clear();
  wait_for_device();
  if (!formulas_) equilibrium_source_.release();
}

void SourceTerm::count(DeviceSpace& /*space*/, StageInProgress& stage) {
  double weight = stage.request.weight_in_step;
  if (weight == 0) return;
  if (is_constant()) {
    counted_time_ += weight;
    if (std::exchange(is_integrated_, true)) return;
    weight = 1;
  }
  setup.kernels.sources.count({stage.views, weight, given_planes_, added_.partials()});
}

void SourceTerm::report_constant(SurveyResult& result) {
  for (std::size_t plane = 0; plane < constant_rates_.size(); ++plane)
    result.added[plane] += counted_time_ * constant_rates_[plane];
  counted_time_ = 0;
}

void SourceTerm::survey(DeviceSpace& space, SurveyInProgress& survey) {
  if (!constant_rates_.empty()) return report_constant(survey.result);
  space.reduction.add(added_, [this, &result = survey.result](std::span<const double> results) {
    const std::span<const double> sums = results.first(added_.sums);
    result.source_rate = std::max(result.source_rate, results.back());
    if (is_integrated_) {
      constant_rates_.assign(sums.begin(), sums.end());
      return report_constant(result);
    }
    for (std::size_t plane = 0; plane < sums.size(); ++plane) result.added[plane] += sums[plane];
  });
}

}  // namespace billow
