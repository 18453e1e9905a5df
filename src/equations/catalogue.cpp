#include "src/equations/catalogue.hpp"

#include <array>
#include <stdexcept>
#include <string>

#include "kernels/equations/concepts.hpp"
#include "kernels/registered_equations.hpp"

namespace billow {
namespace {

template <class Equation>
EquationDescription described() {
  static_assert(IsEquation<Equation>);
  EquationDescription description = Equation::description();
  description.is_flow = Equation::is_flow;
  description.has_limiter = HasLimiter<Equation>;
  description.may_diffuse = MayDiffuse<Equation>;
  description.counts_outflow = HasSideFluxes<Equation>;
  if constexpr (MayDiffuse<Equation>) description.has_temperature = Equation::has_temperature;
  description.planes = Equation::stored;
  for (int k = 0; k < std::ssize(description.variables); ++k) description.variables[k].plane = k;
  description.has_curved_form = HasCurvedForm<Equation>;
  return description;
}

template <template <int> class... Equations>
std::vector<EquationDescription> all_on_sphere(EquationList<Equations...> /*list*/) {
  std::vector<EquationDescription> found;
  const auto add = [&]<template <int> class Equation>(EquationList<Equation> /*one*/) {
    if constexpr (SuitsSphere<Equation<max_dimension>>) found.push_back(described<Equation<on_sphere>>());
  };
  (add(EquationList<Equations>{}), ...);
  return found;
}

template <int Dim, template <int> class... Equations>
std::vector<EquationDescription> all_described(EquationList<Equations...> /*list*/) {
  return {described<Equations<Dim>>()...};
}

}  // namespace

const std::vector<EquationDescription>& equation_catalogue(int dimension) {
  static const std::array<std::vector<EquationDescription>, on_sphere> catalogues{
      all_described<1>(RegisteredEquations{}), all_described<2>(RegisteredEquations{}),
      all_on_sphere(RegisteredEquations{})};
  return catalogues.at(dimension - 1);
}

const EquationDescription& describe_equation(std::string_view name, int dimension) {
  for (const auto& equation : equation_catalogue(dimension)) {
    if (equation.name == name) return equation;
  }
  throw std::out_of_range("no equation is named " + std::string(name));
}

EquationDescription with_tracers(EquationDescription equation, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    equation.variables.push_back(
        {.name = name, .source = name, .total = "total_" + name, .plane = equation.planes++});
    ++equation.tracers;
  }
  return equation;
}

}  // namespace billow
