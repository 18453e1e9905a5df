#include "src/equations/catalogue.hpp"

#include <stdexcept>
#include <string>

#include "kernels/registered_equations.hpp"
#include "src/equations/describe.hpp"

namespace billow {
namespace {

template <class SpaceType, template <class> class Equation>
void add_if_suited(std::vector<EquationInfo>& catalogue) {
  if constexpr (!SpaceType::is_sphere || Equation<Space<SpaceType::axes>>::features.sphere)
    catalogue.push_back(info_of<Equation<SpaceType>>());
}

template <class SpaceType, template <class> class... Equations>
const std::vector<EquationInfo>& catalogue_for(EquationList<Equations...> /*list*/) {
  static const std::vector<EquationInfo> catalogue = [] {
    std::vector<EquationInfo> found;
    (add_if_suited<SpaceType, Equations>(found), ...);
    return found;
  }();
  return catalogue;
}

}  // namespace

const std::vector<EquationInfo>& equation_catalogue(SpaceChoice space) {
  if (space == SpaceChoice{1, 1}) return catalogue_for<Space<1>>(RegisteredEquations{});
  if (space == SpaceChoice{2, 2}) return catalogue_for<Space<2>>(RegisteredEquations{});
  if (space == SpaceChoice{2, 3}) return catalogue_for<SphereSpace>(RegisteredEquations{});
  throw std::out_of_range("no equation is built for " + std::to_string(space.axes) + " axes");
}

const EquationInfo& describe_equation(std::string_view name, SpaceChoice space) {
  for (const auto& equation : equation_catalogue(space)) {
    if (equation.name == name) return equation;
  }
  throw std::out_of_range("no equation is named " + std::string(name));
}

EquationInfo with_tracers(EquationInfo equation, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    equation.variables.push_back(
        {.name = name, .source = name, .total = "total_" + name, .plane = equation.planes++});
    ++equation.tracers;
  }
  return equation;
}

}  // namespace billow
