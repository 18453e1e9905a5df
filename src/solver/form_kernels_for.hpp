#pragma once

// Included only by the generated source of each equation.

#include <stdexcept>

#include "kernels/equations/concepts.hpp"
#include "kernels/observe/transfer.hpp"
#include "kernels/scheme/balance.hpp"
#include "kernels/scheme/friction.hpp"
#include "kernels/traverse/block_stage.hpp"
#include "kernels/traverse/limited_stage.hpp"
#include "kernels/traverse/sweep_stage.hpp"
#include "src/solver/form_kernels.hpp"
#include "src/solver/kernel_registry.hpp"
#include "src/solver/team_launcher.hpp"
#include "src/solver/transport_kernels.hpp"

namespace billow {

template <class Form, class Real>
class FormKernelsFor final : public FormKernels {
  static_assert(IsForm<Form>);
  using Variables = typename Form::Variables;
  static constexpr bool is_limited = IsLimitedForm<Form>;
  template <int Nodes = 0, class Number = Real>
  using BlockKernel = std::conditional_t<
      is_limited, LimitedStage<Form, Number, Nodes>,
      std::conditional_t<(width<Number> > 1), SweepStage<Form, Number, Nodes>, BlockStage<Form, Number>>>;

 public:
  FormKernelsFor(const Form& form, bool is_dg, int tracers)
      : form_(form), is_tiled_(!is_dg && !is_limited), tracers_(tracers) {}

  [[nodiscard]] KernelTraits traits() const override {
    return {width<Real>,
            TeamFor<Real>::batch,
            Form::stored + tracers_,
            is_tiled_,
            sizeof(Padded<typename Form::template Point<Real>, Real>),
            LevelsAtWalls<Form>,
            Form::variables,
            HasRoots<Variables>,
            walks_in_parts()};
  }
  [[nodiscard]] std::vector<std::string> state_names() const override { return Variables::state_names(); }
  [[nodiscard]] std::vector<double> sizes(double first, double last, double least_speed) const override {
    const auto found = form_.Variables::sizes(first, last, least_speed);
    return {std::begin(found.values), std::end(found.values)};
  }

  [[nodiscard]] Index scratch_size(const Layout& layout, const Tiles& tiles) const override {
    return scratch_for<Real>(layout, tiles);
  }
  [[nodiscard]] Index gpu_scratch_size(const Layout& layout, const Tiles& tiles) const override {
    return scratch_for<double>(layout, tiles);
  }

  void find_maxima(const MeshViews& mesh, Array<const double> state, const Tiles& tiles) override {
    if constexpr (!is_limited) {
      using Kernel = TileMaxima<Form, Real>;
      launcher_.launch<always_fits>("billow::block_maxima", Kernel{form_, mesh, state, tiles},
                                    mesh.layout.blocks * tiles.per_block(), Kernel::scratch_size,
                                    tiles.largest_tile);
    }
  }

  void stage(Stage stage, const Tiles& tiles, const Limiting& limiting) override {
    const Index scratch = scratch_size(stage.mesh.layout, tiles);
    stage.group = blocks_per_team(stage.mesh.layout, traits(), scratch);
    const auto launch = [&](const char* label, auto kernel) {
      if (stage.tasks() == 0) return;
      launcher_.launch(label, kernel,
                       TeamFor<Real>::is_alone ? workspace_teams(stage.tasks()) : stage.tasks(),
                       stage.group * scratch, Index{stage.group} * tiles.largest_tile);
    };
    const auto launch_blocks = [&]<int Nodes>(Constant<Nodes> /*nodes*/) {
      if constexpr (is_limited) {
        launch("billow::limited_stage", BlockKernel<Nodes>{{{{form_, stage}, limiting}}});
      } else {
        launch("billow::block_stage", BlockKernel<Nodes>{{form_, stage}});
      }
    };
    if constexpr (!is_limited) {
      if (is_tiled_) {
        return with_tile_stage(stage, tiles, [&](const auto& kernel) {
          launcher_.launch<always_fits>("billow::tile_stage", kernel, stage.tasks(), scratch,
                                        tiles.largest_tile);
        });
      }
    }
    if constexpr (unrolls_degree_three) {
      if (stage.mesh.is_rank_one && stage.mesh.layout.nodes == 4) return launch_blocks(Constant<4>{});
    }
    launch_blocks(Constant<0>{});
  }

  void reconcile(Stage stage, const Limiting& limiting, Array<const double> share_ghosts) override {
    if constexpr (is_limited) {
      const int face_nodes = 2 * stage.mesh.layout.rows;
      stage.group = width<Real> > 1 ? 1 : std::max(1, busy_threads / face_nodes);
      launcher_.launch<always_fits>("billow::reconcile_interfaces",
                                    ReconcileInterfaces<Form, Real>{form_, stage, limiting, share_ghosts},
                                    stage.tasks(), 1, Index{stage.group} * face_nodes);
    }
  }

  void add_friction(const Stage& stage, const Limiting& limiting, bool is_plain) override {
    if constexpr (is_water) {
      using Kernel = AddFriction<Variables, Real>;
      const auto stable = is_limited ? Kernel::Rule::implicit : Kernel::Rule::damped;
      launch_sites<Real>("billow::add_friction", stage.mesh,
                         Kernel{variables(), stage, limiting, is_plain ? Kernel::Rule::plain : stable});
    }
  }

  void fill_boundary(const BoundaryViews& boundary) override {
    launch_range("billow::fill_boundary", boundary.nodes(), FillBoundary<Variables>{variables(), boundary});
  }
  void transport(TransportPass pass, const TransportViews& views, const BoundaryViews& boundary) override {
    if constexpr (transports) run_transport<Real>(pass, form_, views, boundary);
  }
  void count_sources(const Stage& stage, const Limiting& limiting, const SourceCount& count) override {
    launch_range("billow::count_sources", TallyChunk<Real>::count(stage.mesh),
                 CountSources<Form, Real>{form_, stage, limiting, count});
  }
  void side_fluxes(const Stage& stage, const Limiting& limiting, const BoundaryViews& boundary,
                   bool is_for_walls, double weight, Array<double> sums) override {
    if constexpr (HasSideFluxes<Variables>) {
      launch_range("billow::side_fluxes", boundary.nodes(),
                   SideFluxes<Form>{form_, stage, limiting, boundary, is_for_walls, weight, sums});
    }
  }
  void find_balance(const Stage& stage, Array<double> balance) override {
    launch_nodes("billow::find_balance", stage.mesh.layout,
                 FindBalance<Variables>{variables(), stage.mesh, stage.input.values, stage.output, stage.step,
                                        stage.input_weight, balance});
  }
  void survey(Survey survey, const Viscosity& viscosity) override {
    if constexpr (transports) {
      survey.per_density = form_.diffusion_factor(viscosity) * viscosity.dynamic;
      survey.diffusivity =
          std::max(survey.diffusivity, form_.diffusion_factor(viscosity) * viscosity.kinematic);
    }
    auto inverse_sizes = form_.Variables::sizes(survey.first_before, survey.last_before, survey.least_speed);
    for (double& size : inverse_sizes.values) size = 1 / size;
    launch_range("billow::survey", survey.mesh.layout.packs * survey.mesh.chunks.per_block(),
                 SurveyChunk<Variables, Real>{variables(), survey, inverse_sizes});
  }
  void integrate(const MeshViews& mesh, const StateWithGhosts& state, Array<const double> exact,
                 const Partials& partials) override {
    launch_range("billow::integrate", partials.chunks,
                 IntegrateChunk<Variables>{{variables(), mesh, state}, exact, partials});
  }
  void extract(const MeshViews& mesh, const StateWithGhosts& state, int component,
               Array<double> field) override {
    launch_nodes("billow::extract_field", mesh.layout,
                 ExtractField<Variables>{{variables(), mesh, state}, component, field});
  }
  void probe(const MeshViews& mesh, Array<const double> state, Array<const Index> offsets,
             Array<double> values) override {
    launch_range("billow::probe", static_cast<Index>(offsets.size()),
                 ProbeNodes<Variables>{variables(), mesh, state, offsets, values});
  }
  void record_flood(const MeshViews& mesh, const FloodRecord& record) override {
    if constexpr (is_water)
      launch_sites<Real>("billow::record_flood", mesh, RecordFlood<Variables::dimension, Real>{record});
  }
  void find_primitives(const MeshViews& mesh, const Planes& state, const Planes& primitives) override {
    launch_range("billow::find_primitives",
                 static_cast<Index>(state.values.size()) / (state.count * width<Real>),
                 FindPrimitives<Variables, Real>{variables(), mesh, state, primitives});
  }
  void convert_primitives(const MeshViews& mesh, Array<double> state) override {
    launch_nodes("billow::convert_primitives", mesh.layout,
                 ConvertPrimitives<Variables>{variables(), mesh, state});
  }

 private:
  static constexpr bool always_fits = true;
  static constexpr bool is_water = requires { Variables::manning; };
  static constexpr bool transports = MayDiffuse<Variables> && requires { Form::is_split; };

  [[nodiscard]] const Variables& variables() const { return form_; }

  /// LimitedLine::follow_bed needs a whole line.
  [[nodiscard]] bool walks_in_parts() const {
    if constexpr (is_limited) {
      if constexpr (Form::has_bed) return !IsCurved<Form> && !form_.has_slopes;
    }
    return is_limited;
  }

  template <class Number = Real, class Use>
  auto with_tile_stage(const Stage& stage, const Tiles& tiles, const Use& use) const {
    if constexpr (width<Number> == 1 && Form::dimension == 2) {
      return tiles.axis == 0 ? use(TileStage<Form, Number, 0>{form_, stage, tiles})
                             : use(TileStage<Form, Number, 1>{form_, stage, tiles});
    } else {
      return use(TileStage<Form, Number>{form_, stage, tiles});
    }
  }

  template <class Number>
  [[nodiscard]] Index scratch_for(const Layout& layout, const Tiles& tiles) const {
    if (is_tiled_)
      return with_tile_stage<Number>({}, tiles,
                                     [](const auto& kernel) { return billow::scratch_size(kernel); });
    BlockKernel<0, Number> kernel{};
    kernel.stage.mesh.layout = layout;
    return billow::scratch_size(kernel);
  }

  /// Loops of four are mostly overhead on a CPU. Each such kernel costs build time, so only the schemes that
  /// large runs use get one.
  static constexpr bool unrolls_degree_three = (BILLOW_TUNED || BILLOW_SANITIZED) && width<Real> > 1 &&
                                               Form::dimension == 2 &&
                                               !(is_limited && components<Form> == on_sphere) && requires {
    Form::is_split;
  };

  Form form_;
  bool is_tiled_;
  int tracers_;
  TeamLauncher launcher_;
};

template <Shape Kind, class Form>
std::shared_ptr<FormKernels> kernels_of(const Form& form, const KernelChoice& choice) {
  using Real = std::conditional_t<Kind == Shape::native, NativeReal, double>;
  return std::make_shared<FormKernelsFor<Form, Real>>(form, choice.is_dg, choice.tracers);
}

template <class Equation>
auto limited_form_of(const KernelChoice& choice) {
  static_assert(IsLimitedForm<decltype(Equation::limited_form({}, true))>);
  return Equation::limited_form(choice.parameters, choice.has_slopes);
}

template <class Equation, Shape Kind>
std::shared_ptr<FormKernels> flat_kernels(const KernelChoice& choice) {
  const auto make = [&](const auto& form) { return kernels_of<Kind>(form, choice); };
  if constexpr (HasLimiter<Equation>) {
    if (choice.is_limited) return make(limited_form_of<Equation>(choice));
  }
  return Equation::with_form(choice.parameters, choice.scheme, make);
}

template <class Equation, Shape Kind, class Flat>
std::shared_ptr<FormKernels> kernels_of_curved(const Flat& form, const KernelChoice& choice) {
  using Curved = typename Equation::template Curved<Flat>;
  return kernels_of<Kind>(Curved{form}, choice);
}

template <class Equation, Shape Kind>
std::shared_ptr<FormKernels> curved_kernels(const KernelChoice& choice) {
  if constexpr (HasLimiter<Equation>) {
    if (choice.is_limited)
      return kernels_of_curved<Equation, Kind>(limited_form_of<Equation>(choice), choice);
  }
  return kernels_of_curved<Equation, Kind>(Equation::split_form(choice.parameters), choice);
}

template <template <int> class Equation, Shape Kind>
std::shared_ptr<FormKernels> make_flat_kernels(const KernelChoice& choice) {
  return choice.dimension == 1 ? flat_kernels<Equation<1>, Kind>(choice)
                               : flat_kernels<Equation<2>, Kind>(choice);
}

template <template <int> class Equation, Shape Kind>
std::shared_ptr<FormKernels> make_curved_kernels([[maybe_unused]] const KernelChoice& choice) {
  if constexpr (SuitsSphere<Equation<max_dimension>>) {
    if (choice.components == on_sphere) return curved_kernels<Equation<on_sphere>, Kind>(choice);
  }
  if constexpr (HasCurvedForm<Equation<2>>) return curved_kernels<Equation<2>, Kind>(choice);
  throw std::logic_error("the case should have been refused");
}

}  // namespace billow
