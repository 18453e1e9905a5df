#include "src/space/terms/forces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

int count_varying(const Formulas& formulas) {
  const auto varies = [&](int result) { return !formulas.subexpressions()[result].is_constant(); };
  return static_cast<int>(std::ranges::count_if(formulas.results(), varies));
}

}  // namespace

bool ForceTerm::is_needed(const Setup& setup) {
  return !are_zero(setup.problem, setup.problem.equation.forces);
}

ForceTerm::ForceTerm(const Setup& given)
    : Term(given),
      formulas_(formulas_of(setup.problem, setup.problem.equation.forces)),
      varying_("forces", count_varying(formulas_)),
      added_("added_by_forces", is_counted() ? setup.equation.advanced_planes : 0, 0) {}

void ForceTerm::limit_step(StepLimit& limit) const {
  for (const Description::Force& force : setup.equation.forces) {
    if (force.is_frequency) limit.follow(frequency_, "equation." + force.name);
  }
}

void ForceTerm::enter_budgets(BudgetEffects& effects) const {
  const EquationInfo& equation = setup.equation;
  if (is_counted()) {
    effects.adds = true;
    // A force on a flow does work, but brings no entropy.
    effects.drives = effects.drives || !equation.features.flow;
    return;
  }
  for (int plane = 0; plane < equation.advanced_planes; ++plane) {
    if (equation.is_in_vector(plane)) effects.planes[plane].is_uncounted = true;
  }
}

void ForceTerm::set_up(DeviceSpace& space) {
  ForceViews& views = space.mesh.views.forces;
  views.varying = varying_.view();
  int next_plane = 0;
  for (int k = 0; k < std::ssize(formulas_.results()); ++k) {
    const Description::Force& force = setup.equation.forces[k];
    const Subexpression& formula = formulas_.subexpressions()[formulas_.results()[k]];
    if (!force.is_friction && (!formula.is_constant() || formula.value != 0)) pushes_ = true;
    if (force.is_frequency && formula.is_constant())
      frequency_ = std::max(frequency_, std::abs(formula.value));
    views.uniform[k] = formula.value;
    views.plane[k] = formula.is_constant() ? -1 : next_plane++;
  }
  if (next_plane > 0) space.mesh.fill(varying_, [&](BlockId block) { return values_in(block, views); });
}

std::vector<double> ForceTerm::values_in(BlockId block, const ForceViews& views) {
  std::vector<double> varying;
  std::vector<double> values(formulas_.results().size());
  for (const Place& place : setup.mesh.sample_points(block)) {
    formulas_.evaluate(place, 0, values);
    for (int k = 0; k < std::ssize(values); ++k) {
      const Description::Force& force = setup.equation.forces[k];
      if (!std::isfinite(values[k]) || (force.is_friction && values[k] < 0)) {
        throw InputError(fmt::format("equation.{} is {} at {}; it must be finite{}", force.name, values[k],
                                     describe_place(shown_place(setup.mesh, place), setup.mesh),
                                     force.is_friction ? " and not negative" : ""));
      }
      if (force.is_frequency) frequency_ = std::max(frequency_, std::abs(values[k]));
      if (views.plane[k] >= 0) varying.push_back(values[k]);
    }
  }
  return varying;
}

void ForceTerm::prepare(DeviceSpace& /*space*/, StageInProgress& stage) { stage.views.has_forces = pushes_; }

void ForceTerm::count(DeviceSpace& /*space*/, StageInProgress& stage) {
  const double weight = stage.request.weight_in_step;
  if (is_counted() && weight != 0) setup.kernels.count_forces({stage.views, weight, 0, added_.partials()});
}

void ForceTerm::survey(DeviceSpace& space, SurveyInProgress& survey) {
  if (!is_counted()) return;
  space.reduction.add(added_, [&result = survey.result](std::span<const double> sums) {
    for (std::size_t plane = 0; plane < sums.size(); ++plane) result.added[plane] += sums[plane];
  });
}

}  // namespace billow
