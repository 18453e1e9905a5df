#pragma once

// DG's stage without a limiter carries the tracers itself, while it has a block's Points at hand. These are
// its steps, in their order. The last two are taken for one tracer after another.

#include "kernels/method/line_part.hpp"
#include "kernels/method/tracer_scheme.hpp"

namespace billow {

/// What the steps hand on at a node.
template <class Real, int Axes>
struct TracerAtNode {
  Real inverse_mass, stored, phi;
  /// Until the block's largest are known, these are the tracers' c. Then they are what each axis adds to the
  /// rate.
  Vec<Real, Axes> by_axis;

  BILLOW_INLINE void take_up(Real value) {
    stored = value;
    phi = value * inverse_mass;
  }
};

/// What all tracers need of the interface at one end of a line.
template <class Real>
struct TracerCoupling {
  Real flow, inverse_mass;  ///< These are the outer node's.
  Real moved_mass;          ///< This is the mass's Z.
  Real coefficient;         ///< This is max(c, c_out).
};

/// `Block` has the frame, the bundle, and in scratch memory: point(node), tracer(node), coupling(face, line),
/// mass_coefficient(axis) and tracer_coefficient(axis). The last two are the block's largest c.
template <class Block>
struct BlockTracers {
  using Frame = std::remove_cvref_t<decltype(Block::frame)>;
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Scheme = TracerScheme<Real, stores_roots<Form>>;
  static constexpr int axes = Frame::axes, first_plane = Form::stored;

  const Block& block;
  const Frame& frame{block.frame};
  const Stage& stage{frame.stage};

  /// Notes the outer node at one end of a line. `mass_penalty` is that of the flow.
  template <int Axis>
  BILLOW_INLINE void couple(int line, int end, const typename Frame::Point& out, Real out_mass,
                            Real mass_penalty) const {
    const auto own = carrier<Axis>(frame.shape().end_of(Axis, end, line));
    const auto outer = Carrier<Real>::template of<Axis>(frame.form, out);
    auto& coupling = block.coupling(2 * Axis + end, line);
    coupling.flow = outer.flow;
    coupling.inverse_mass = concentration(splat<Real>(1), out_mass);
    coupling.moved_mass = mass_penalty * (outer.mass_variable - own.mass_variable);
    coupling.coefficient = tracer_coefficient(frame.form, Axis, out, out_mass);
  }

  /// Returns the state's entries for the mass and for the first tracer.
  [[nodiscard]] BILLOW_INLINE Vec<Real, 2> first_inputs(NodeIndex node) const {
    return {stage.input.own.at<Real>(position(node), mass),
            stage.input.own.at<Real>(position(node), first_plane)};
  }
  /// Keeps those, and finds the tracers' c.
  BILLOW_INLINE void start(NodeIndex node, const Vec<Real, 2>& inputs) const {
    const Real stored_mass = inputs[0];
    auto& own = block.tracer(node);
    own.inverse_mass = concentration(splat<Real>(1), stored_mass);
    own.take_up(inputs[1]);
    for_each_axis<axes>([&](int axis) INLINED {
      const Real coefficient = tracer_coefficient(frame.form, axis, block.point(node), stored_mass);
      own.by_axis[axis] = coefficient;
      const int place = frame.shape().place(axis, node);
      if (place != 0 && place != frame.nodes() - 1) return;
      auto& coupling = block.coupling(2 * axis + (place == 0 ? 0 : 1), frame.shape().line(axis, node));
      coupling.coefficient = max(coefficient, coupling.coefficient);
    });
  }

  template <int Axis>
  BILLOW_INLINE void find_rates(int tracer, const LinePart<Axis, Frame>& part) const {
    const auto value = [](Real stored, Real phi) INLINED { return stores_roots<Form> ? stored : phi; };
    const auto coupling = [&](int end) INLINED -> const auto& {
      return block.coupling(2 * Axis + end, part.line);
    };
    Vec<Real, 2> out_phi{};
    auto mode = empty_sum<Real, Scheme::quantities>();
    const auto derivatives = part.template derivatives<Scheme::quantities>(
        [&](int place) INLINED {
          const auto& other = block.tracer(part.node(place));
          const auto [flow, mass_variable] = carrier<Axis>(part.node(place));
          accumulate(mode, part.sbp().mode(place), Scheme::damped(other.phi, mass_variable));
          return Scheme::differentiated(value(other.stored, other.phi), flow);
        },
        [&](int end) INLINED {
          const Real stored = part.template across<1>(stage.input, first_plane + tracer, end)[0];
          const Real phi = stored * coupling(end).inverse_mass;
          out_phi = {end == 0 ? phi : out_phi[0], end == 1 ? phi : out_phi[1]};
          return Scheme::differentiated(value(stored, phi), coupling(end).flow);
        });
    Vec<Vec<Real, 1>, places_per_part> diffusion{};
    if (stage.tracer_fluxes.is_present())
      diffusion = part.template derivatives_of<1>(stage.tracer_fluxes, tracer);

    const auto damping = Scheme::damping(mode, stage.volume_strength * block.tracer_coefficient(Axis),
                                         stage.volume_strength * block.mass_coefficient(Axis));
    const double lift = stage.interface_strength * part.sbp().lift();
    part.for_each_place([&](int k, int place) INLINED {
      auto& own = block.tracer(part.node(place));
      const Real phi = own.phi;
      const auto [flow, mass_variable] = carrier<Axis>(part.node(place));
      Real forcing =
          diffusion[k][0] + part.sbp().mode_lift(place) * Scheme::dissipation(phi, mass_variable, damping);
      unrolled<2>([&](int end) INLINED {
        if (place != end * part.last()) return;
        forcing += Scheme::interface_dissipation(phi, out_phi[end], lift * coupling(end).coefficient,
                                                 coupling(end).moved_mass);
      });
      own.by_axis[Axis] =
          Scheme::rate(Scheme::divergence(phi, flow, derivatives[k]), forcing, own.inverse_mass);
    });
  }

  /// Writes the tracer's output, and takes up the next tracer.
  BILLOW_INLINE void update(int tracer, NodeIndex node) const {
    auto& own = block.tracer(node);
    Real rate = own.by_axis[0];
    for (int axis = 1; axis < axes; ++axis) rate += own.by_axis[axis];
    Scheme::update(stage, position(node), first_plane + tracer, own.stored, own.inverse_mass,
                   rate * inverse_volume(block.point(node)), stage.step);
    if (tracer + 1 < stage.carried_tracers)
      own.take_up(stage.input.own.at<Real>(position(node), first_plane + tracer + 1));
  }

 private:
  [[nodiscard]] BILLOW_INLINE Index position(NodeIndex node) const {
    return frame.position(block.bundle(), node);
  }
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Carrier<Real> carrier(NodeIndex node) const {
    return Carrier<Real>::template of<Axis>(frame.form, block.point(node));
  }
};

}  // namespace billow
