#include "src/run/crash_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

std::string limiter_flags(const Case& problem) {
  std::string flags = "--set scheme.limiter=positivity";
  if (problem.scheme.name != Scheme::dp) flags += " --set scheme.name=dp";
  if (problem.time.method != TimeMethod::ssprk43) flags += " --set time.method=ssprk43";
  Case limited = problem;
  limited.scheme.limiter = Limiter::positivity;
  limited.scheme.name = Scheme::dp;
  if (const double cfl = limited_cfl(limited); problem.time.rule != StepRule::cfl || problem.time.step > cfl)
    flags += fmt::format(" --set time.cfl={:.2g}", cfl);
  return flags;
}

std::vector<std::string> remedies(const Case& problem, const Crash& crash) {
  const TimeChoice& time = problem.time;
  std::vector<std::string> list;
  if (equation_of(problem).features.limiter && problem.scheme.limiter == Limiter::none) {
    list.push_back("a limiter, for strong shocks, near-vacuum or dry beds: " + limiter_flags(problem));
  }
  if (problem.scheme.name != Scheme::dp) list.emplace_back("the entropy-stable scheme: --set scheme.name=dp");
  if (crash.is_stiff) list.emplace_back("a [source] that acts more slowly: it is what shortened the step");
  if (crash.cause == Crash::Cause::step_too_short) {
    list.push_back(fmt::format("letting the step shrink further: --set time.min_dt={:.1g}", crash.dt / 100));
  } else if (time.rule == StepRule::cfl) {
    list.push_back(fmt::format("a shorter step: --set time.cfl={:.3g}", std::min(time.step, 1.0) / 2));
  } else if (time.rule != StepRule::adaptive) {
    list.emplace_back("a step that follows the waves: --set time.cfl=0.2");
  }
  const auto& blocks = problem.box.blocks;
  if (!problem.shape.raster.empty()) return list;
  if (problem.shape.kind == MeshKind::file) {
    list.push_back(fmt::format("a finer mesh: --set mesh.refine={}", 2 * problem.shape.refine));
    return list;
  }
  list.push_back(
      problem.box.dimension == 1 || problem.shape.kind == MeshKind::sphere
          ? fmt::format("a finer mesh: --set mesh.blocks={}", 2LL * blocks[0])
          : fmt::format("a finer mesh: --set 'mesh.blocks=[{},{}]'", 2LL * blocks[0], 2LL * blocks[1]));
  return list;
}

}  // namespace

std::string crash_report(const Case& problem, const Progress& progress, const Crash& crash,
                         const std::string& saved) {
  const std::string place = describe_place({crash.x, crash.y, crash.z}, problem);
  std::string text =
      fmt::format("the run crashed at t = {:.6g}, in step {}: ", progress.time, progress.steps + 1);
  text += crash.cause == Crash::Cause::inadmissible
              ? fmt::format("a step of {:.3g} made {} inadmissible ({:.6g}) at {}.\n", crash.dt,
                            crash.variable, crash.value, place)
              : fmt::format("the step shrank to {:.3g}; nearest to failing is {} = {:.6g} at {}.\n", crash.dt,
                            crash.variable, crash.value, place);
  if (!saved.empty()) text += fmt::format("The last good state is in '{}'.\n", saved);
  return text + fmt::format("Things to try{}:\n  - {}\n",
                            saved.empty() ? "" : ", with --overwrite or a new --output",
                            fmt::join(remedies(problem, crash), "\n  - "));
}

}  // namespace billow
