#include "drivers/bench/operation_count.hpp"

#include <algorithm>

#include "kernels/physics/forms.hpp"
#include "kernels/registered_equations.hpp"

namespace billow {
namespace {

/// A Real that has no value, and counts what is done to it.
struct Counted {
  static inline int operations = 0;

  Counted() = default;
  BILLOW_INLINE Counted(double /*constant*/) {}  // NOLINT(google-explicit-constructor)

  BILLOW_INLINE static Counted tally(int count = 1) {
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
    operations += count;
#endif
    return {static_cast<double>(count)};
  }
#define BILLOW_COUNTED(name) \
  [[maybe_unused]] friend BILLOW_INLINE Counted name { return tally(); }
  BILLOW_COUNTED(operator+(Counted, Counted))
  BILLOW_COUNTED(operator-(Counted, Counted))
  BILLOW_COUNTED(operator*(Counted, Counted))
  BILLOW_COUNTED(operator/(Counted, Counted))
  BILLOW_COUNTED(operator+=(Counted&, Counted))
  BILLOW_COUNTED(operator-=(Counted&, Counted))
  BILLOW_COUNTED(operator*=(Counted&, Counted))
  BILLOW_COUNTED(max(Counted, Counted))
  BILLOW_COUNTED(min(Counted, Counted))
  BILLOW_COUNTED(sqrt(Counted))
  BILLOW_COUNTED(reciprocal(Counted))
  BILLOW_COUNTED(inverse_root(Counted))
  BILLOW_COUNTED(operator/=(Counted&, Counted))
#undef BILLOW_COUNTED
  // These only move bits.
  friend BILLOW_INLINE Counted operator-(Counted x) { return x; }
  friend BILLOW_INLINE Counted abs(Counted x) { return x; }
  [[maybe_unused]] friend BILLOW_INLINE Counted zero_below(Counted /*size*/, double /*limit*/, Counted x) {
    return x;
  }
  [[maybe_unused]] friend BILLOW_INLINE Counted exponent_of(Counted x) { return x; }
  [[maybe_unused]] friend BILLOW_INLINE Counted mantissa_of(Counted x) { return x; }
};

template <class Work>
double operations_of(const Work& work) {
  Counted::operations = 0;
  work();
  return Counted::operations;
}

/// Returns the mean number of entries in a row of D or S that are not 0.
double entries_per_row(const SbpOperator& sbp, std::vector<double> SbpOperator::Row::*matrix) {
  std::ptrdiff_t entries = 0;
  for (const auto& row : sbp.rows) entries += std::ssize(row.*matrix) - std::ranges::count(row.*matrix, 0.0);
  return static_cast<double>(entries) / sbp.size();
}

template <class Form>
double count_for(const Form& form, const Case& problem) {
  constexpr int variables = Form::variables;
  const Vec<Counted, variables> values{};
  const auto point = form.point(Vec<Counted, inputs_of<Form>>{});
  const double pointwise = operations_of([&] {
    form.dissipation(form.point(Vec<Counted, inputs_of<Form>>{}));
    form.rate(point, values, values);
  });
  const double divergence =
      operations_of([&] { form.template divergence<0>(point, Vec<Counted, Form::quantities>{}); });
  // At an end, the neighbour's trace takes the place of D's diagonal, or adds to it. Z gets max(c, c_out)
  // (g_out − g)/2w.
  const bool is_dg = problem.sbp.family == Family::dg;
  const double interface = (is_dg ? 0 : 2 * Form::quantities) + 5 * variables;

  const SbpOperator sbp = make_operator(problem.sbp);
  const double derivatives = 2 * Form::quantities * entries_per_row(sbp, &SbpOperator::Row::derivative);
  const double damping =
      2 * variables * (sbp.mode.empty() ? entries_per_row(sbp, &SbpOperator::Row::dissipation) : 2);
  const double maxima_and_sums = 3 * variables;
  const double bases = problem.time.method == TimeMethod::ssprk43 ? 1.0 / 4 : 6.0 / 5;
  return pointwise + variables * (2 + 3 * bases) +
         axes_of<Form> * (derivatives + damping + divergence + maxima_and_sums + 2 * interface / sbp.size());
}

template <class SpaceType, template <class> class... Equations>
double count_for_equation(const Case& problem, EquationList<Equations...> /*list*/) {
  const auto count = [&](const auto& form) { return count_for(form, problem); };
  return ((Equations<SpaceType>::description().name == problem.equation.name
               ? FormsOf<Equations<SpaceType>>::for_scheme({problem.equation.parameters}, problem.scheme.name,
                                                           count)
               : 0) +
          ...);
}

}  // namespace

std::optional<double> count_operations(const Case& problem) {
  if (problem.scheme.limiter != Limiter::none || problem.shape.is_curved() || problem.equation.is_viscous() ||
      !problem.equation.tracers.empty())
    return std::nullopt;
  return problem.box.dimension == 1 ? count_for_equation<Space<1>>(problem, RegisteredEquations{})
                                    : count_for_equation<Space<2>>(problem, RegisteredEquations{});
}

}  // namespace billow
