#pragma once

#include <cmath>
#include <optional>

#include "kernels/observe/contrast.hpp"
#include "kernels/observe/survey_tracer.hpp"
#include "src/case/case.hpp"
#include "src/solver/mesh_tables.hpp"
#include "src/solver/reducer.hpp"

namespace billow {

/// The parts of a survey that only tracers and viscosity need.
class TransportSurveys {
 public:
  /// Up to this ratio of densities or depths in a block, the margin of a usual cfl covers the stiffness that
  /// it brings. The fastest rate grows as about half of the ratio.
  static constexpr double harmless_contrast = 3;

  /// How many partial results they keep for each chunk.
  static int quantities(const Case& problem) {
    return 3 * static_cast<int>(problem.equation.tracers.size()) +
           (heeds_contrast(problem) ? Contrast::count : 0);
  }

  TransportSurveys(const Case& problem, const MeshViews& mesh, const KernelTraits& traits)
      : tracers_(static_cast<int>(problem.equation.tracers.size())), traits_(traits) {
    const Index chunks = tally_entries(mesh);
    if (tracers_ > 0) tracer_tally.emplace("billow::tracer_survey", chunks, tracers_, 2 * tracers_);
    if (heeds_contrast(problem)) contrast_tally.emplace("billow::contrast", chunks, 0, Contrast::count);
  }

  /// Each tracer's sum of squared errors, and then each one's largest −φ and φ.
  std::optional<Tally> tracer_tally;
  std::optional<Tally> contrast_tally;

  /// `start` and `last_input` are empty unless the errors are wanted.
  void survey_tracers(const MeshViews& mesh, const Array<const double>& state,
                      const Array<const double>& start, const Array<const double>& last_input) const {
    for (int k = 0; k < tracers_; ++k) {
      const TracerSurvey survey{mesh,
                                state,
                                start,
                                last_input,
                                traits_.stored - tracers_ + k,
                                k,
                                tracers_ + 2 * k,
                                tracer_tally->partials()};
      launch_chunks<SurveyTracer>("billow::survey_tracer", mesh, survey);
    }
  }

  void find_contrast(const MeshViews& mesh, const StateWithGhosts& state) const {
    launch_chunks<WeighChunks>("billow::weigh_chunks", mesh, mesh, state, contrast_tally->partials());
    launch_range("billow::compare_chunks", mesh.layout.blocks,
                 CompareChunks{mesh.layout, mesh.chunks.per_block(), contrast_tally->partials()});
  }

  /// The factor on the wave rate, from what a reduction has made of the contrast's tally.
  [[nodiscard]] double stiffening(const std::vector<double>& contrast) const {
    if (contrast.empty() || !(contrast[Contrast::ratio] > 1)) return 1;
    return std::max(1.0, std::pow(contrast[Contrast::ratio], traits_.has_roots ? 2 : 1) / harmless_contrast);
  }

 private:
  /// A limiter caps the dissipation instead.
  static bool heeds_contrast(const Case& problem) {
    return problem.scheme.limiter == Limiter::none &&
           (!problem.equation.tracers.empty() || problem.equation.kinematic_viscosity > 0);
  }

  template <template <class> class Kernel, class... Members>
  void launch_chunks(const char* label, const MeshViews& mesh, const Members&... members) const {
    const Index count = TallyChunk<double>::count(mesh);
    if (traits_.width > 1) return launch_range(label, count, Kernel<NativeReal>{members...});
    launch_range(label, count, Kernel<double>{members...});
  }

  int tracers_;
  KernelTraits traits_;
};

}  // namespace billow
