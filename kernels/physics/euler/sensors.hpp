#pragma once

// How the limiter tells shocks in a gas, and blocks that need no limiting. The thresholds were chosen by
// trial, on the shock cases of validation/. All functions take the Core of EulerSplit, whose v is (√ρ, √ρ u,
// √p).

#include "kernels/physics/flow.hpp"
#include "kernels/physics/limiting.hpp"

namespace billow {

template <int Components>
struct GasSensors {
  static constexpr int energy = momentum + Components, variables = energy + 1;
  template <class Real>
  using State = Vec<Real, variables>;

  /// A line is steep where the contrast |s₂ − s₁|/(s₂ + s₁) of s = √p is above one over this, so that the
  /// pressures differ by more than an eighth.
  static constexpr double inverse_steep_contrast = 33;

  /// Beside a slow shock, DG keeps at least this fraction of the low-order flux.
  static constexpr double flank_damping = 0.5;
  /// That fades out as offset − slope · contrast falls from 1 to 0, which is where the pressure rises about
  /// sevenfold. So the shock itself stays sharp.
  static constexpr double shock_offset = 18, shock_slope = 40;
  /// It fades in the same way as the flow that runs with the shock goes from Mach 0.05 to 0.3.
  static constexpr double tailwind_offset = 1.2, tailwind_slope = 4;
  /// It also fades out as a compression weakens from 5.2% to 0.2% of twice the speed of sound.
  static constexpr double compression_slope = 20, compression_offset = 0.04;

  /// In a calm line, √p varies by less than this factor.
  static constexpr double calm_pressure_ratio = 1.2;
  /// A line is slow if its velocities are below this many times √(p/ρ).
  static constexpr double slow_speed = 1.5;
  /// In a calm line, √ρ varies by less than these factors. In fast flow the dissipation of a contact takes
  /// from the pressure, so the contact must be weaker.
  static constexpr double slow_contact_ratio = 2.5, fast_contact_ratio = 1.3;

  /// Returns ρ p, which jumps at shocks and contacts alike.
  template <class Core>
  BILLOW_INLINE static auto shock_sensor(const Core& p) {
    const auto root = p.v[mass] * p.v[energy];
    return root * root;
  }

  /// Returns a positive number if the line between two nodes is steep.
  template <class Core>
  BILLOW_INLINE static auto steepness(const Core& before, const Core& after) {
    return inverse_steep_contrast * abs(after.v[energy] - before.v[energy]) -
           (after.v[energy] + before.v[energy]);
  }

  /// A shock that runs against the flow crosses a DG block slowly, and leaves a stripe in the gas that it
  /// brings to rest. This returns the fraction of the low-order flux that damps the stripe, in the blocks
  /// that hold the shock's flanks. Fast shocks are exempt, because the same damping would bend a Mach stem. A
  /// line grazes such a shock if supersonic flow speeds up with the pressure along it.
  template <class Core, class Real>
  BILLOW_INLINE static Real slow_shock_damping(const Core& before, const Core& after, Real speed_sum,
                                               Real inverse_sound_sum, Real expansion) {
    constexpr double tiny = 1e-300;
    const Real sense = after.v[energy] > before.v[energy] ? splat<Real>(1) : splat<Real>(-1);
    const Real tailwind = -sense * speed_sum * inverse_sound_sum;
    const Real contrast =
        abs(after.v[energy] - before.v[energy]) * reciprocal(after.v[energy] + before.v[energy]);
    Real speed_up{};
    Real squares{};
    for (int a = 0; a < Components; ++a) {
      speed_up += sense * (after.u[a] * after.u[a] - before.u[a] * before.u[a]);
      squares += after.u[a] * after.u[a] + before.u[a] * before.u[a];
    }
    const Real mach_squared = 2 * squares * inverse_sound_sum * inverse_sound_sum;
    const Real grazing =
        clamp_to(1, mach_squared - 1) *
        clamp_to(1, 2 * speed_up * reciprocal(max(contrast * squares, splat<Real>(tiny))) - 1);
    return flank_damping * (1 - grazing) * clamp_to(1, inverse_steep_contrast * contrast - 1) *
           clamp_to(1, shock_offset - shock_slope * contrast) *
           clamp_to(1, tailwind_offset - tailwind_slope * tailwind) *
           clamp_to(1, -compression_slope * expansion - compression_offset);
  }

  /// Returns (√ρ, u, √p), whose ranges along a line tell whether it is calm.
  template <class Core>
  BILLOW_INLINE static auto calm_markers(const Core& p) {
    decltype(p.v) markers;
    markers[mass] = p.v[mass];
    for (int a = 0; a < Components; ++a) markers[momentum + a] = p.u[a];
    markers[energy] = p.v[energy];
    return markers;
  }

  /// Returns a negative number if the ranges are so narrow that no stage at cfl 0.5 reaches a vacuum.
  template <class Real>
  BILLOW_INLINE static Real calm_excess(const State<Real>& lowest, const State<Real>& highest) {
    Real shear = highest[momentum] - lowest[momentum];
    Real speed = max(highest[momentum], -lowest[momentum]);
    for (int k = momentum + 1; k < energy; ++k) {
      shear = max(highest[k] - lowest[k], shear);
      speed = max(max(highest[k], -lowest[k]), speed);
    }
    const auto is_slow = speed * highest[mass] < slow_speed * lowest[energy];
    const Real contact_ratio = is_slow ? splat<Real>(slow_contact_ratio) : splat<Real>(fast_contact_ratio);
    const Real contact = highest[mass] - contact_ratio * lowest[mass];
    return max(max(contact, highest[energy] - calm_pressure_ratio * lowest[energy]),
               (is_slow ? shear : shear + shear) * highest[mass] - lowest[energy]);
  }
};

}  // namespace billow
