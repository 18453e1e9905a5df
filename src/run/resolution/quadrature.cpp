#include "src/run/resolution/quadrature.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/core/exact_sum.hpp"

namespace billow {
namespace {

/// The finer rule stops when its error estimates add up to this fraction of the integral. Its errors mostly
/// cancel, so it is then much closer than that.
constexpr double fine_tolerance = 0.01;
/// The finer rule also stops after this many parts of patches, over all ranks. A disc takes a few thousand.
constexpr std::int64_t most_parts = 1 << 15;
/// On a mesh of up to this many nodes, a raster is searched between all of them. On a larger mesh that would
/// take too long.
constexpr std::int64_t most_nodes_for_rasters = 1 << 16;
/// A part of a patch is no narrower than this, so that its points stay apart.
constexpr double narrowest_part = 0x1p-28;

/// Sums whose bits do not depend on how their addends are distributed among the ranks.
template <std::size_t Count>
struct Sums {
  std::array<ExactSum, Count> own{};

  [[nodiscard]] std::array<double, Count> over(const Communicator& ranks) const {
    std::vector<std::int64_t> words;
    for (const ExactSum& sum : own)
      words.insert(words.end(), sum.word.values, sum.word.values + ExactSum::words);
    ranks.reduce(words, {});
    std::array<double, Count> totals{};
    for (std::size_t k = 0; k < Count; ++k) {
      ExactSum sum;
      std::copy_n(&words[k * ExactSum::words], ExactSum::words, sum.word.values);
      totals[k] = sum.value();
    }
    return totals;
  }
};

/// A run of patches, or a part of one patch, and what is known of the feature there.
struct Region {
  std::size_t first, count;
  Patches::Square square{};
  double size{0};
  std::array<double, 2> integrals{};  ///< The integrals of the positive and the negative part.
  double unsampled_range{0};          ///< How much of the feature's range the points do not account for.
  double curvature{0};                ///< The largest second difference of the values at the points.

  /// Estimates the error of the region's integrals. Bounds are often too wide, and a narrow peak can only
  /// matter if it stands out from the mean over the mesh, so an unsampled range of less than half that mean
  /// is ignored. Simpson's rule misses about a quarter of a jump's height.
  [[nodiscard]] double uncertainty(double mean) const {
    return size * (std::max(0.0, unsampled_range - mean / 2) + curvature / 4);
  }
};

/// A comparison of the nodes' quadrature with the finer rule, for one feature at one time.
class Comparison {
 public:
  Comparison(Feature& feature, const Patches& patches, double time, const Communicator& ranks)
      : feature_(feature),
        patches_(patches),
        time_(time),
        ranks_(ranks),
        gaps_(patches.mesh().sbp.size() - 1),
        searches_raster_(feature.uses_raster() && patches.mesh().nodes() <= most_nodes_for_rasters) {}

  void add_to(Quadratures& result) {
    ranks_.together([&] {
      for (std::size_t first = 0; first < patches_.count(); first += patches_.group_size())
        open_.push_back(examined({first, std::min(patches_.group_size(), patches_.count() - first)}));
    });
    result.uncertainty += refine();
    ranks_.together([&] { settle_by_nodes(); });
    const auto totals = settled_.over(ranks_);
    for (std::size_t sign = 0; sign < 2; ++sign) {
      result.by_formula[sign] += totals[formula_sums + sign];
      result.by_nodes[sign] += totals[node_sums + sign];
    }
    for (std::size_t axis = 0; axis < 3; ++axis) result.moment[axis] += totals[moment_sums + axis];
  }

 private:
  /// These are the indices at which each kind of sum starts in `settled_`.
  static constexpr std::size_t formula_sums = 0, node_sums = 2, moment_sums = 4;

  /// Returns the region with its size, its integrals and the measures of their error filled in.
  Region examined(Region region) {
    if (region.square.width == 1) {
      const auto [bounds, size] = patches_.extent(region.first, region.count);
      const Interval range = feature_.range(bounds, {time_, time_});
      if (region.count > 1 || range.width() == 0) {
        const double value = range.width() == 0 ? range.low : feature_.at(centre_of(region), time_);
        region.size = size;
        region.integrals[value < 0 ? 1 : 0] = size * std::abs(value);
        region.unsampled_range = range.width();
        return region;
      }
    }
    const Patches::Stencil stencil = patches_.stencil(region.first, region.square);
    std::array<double, 9> storage{};
    const std::span values = std::span(storage).first(stencil.count);
    const Interval range =
        feature_.sample(stencil.extent.bounds, time_, std::span(stencil.points).first(stencil.count), values);
    for (std::size_t k = 0; k < values.size(); ++k) {
      region.integrals[values[k] < 0 ? 1 : 0] += stencil.weights[k] * std::abs(values[k]);
      if (k % 3 == 1)
        region.curvature =
            std::max(region.curvature, std::abs(values[k - 1] - 2 * values[k] + values[k + 1]));
      if (k / 3 == 1)
        region.curvature =
            std::max(region.curvature, std::abs(values[k - 3] - 2 * values[k] + values[k + 3]));
    }
    // A smooth feature goes a little beyond what its points show, so their range is widened by this factor.
    constexpr double range_margin = 1.5;
    const auto [low, high] = std::ranges::minmax(values);
    region.size = stencil.extent.size;
    const bool is_wider_than_a_gap = region.square.width * gaps_ > 1;
    if (searches_raster_ && is_wider_than_a_gap) {
      region.unsampled_range = HUGE_VAL;
    } else {
      region.unsampled_range = range.width() - range_margin * (high - low);
    }
    return region;
  }

  [[nodiscard]] Place centre_of(const Region& region) const {
    const auto& [corner, width] = region.square;
    return patches_.place(region.first + region.count / 2, corner[0] + width / 2, corner[1] + width / 2);
  }

  void add_halves(const Region& region, std::vector<Region>& regions) {
    if (region.count > 1) {
      const std::size_t half = region.count / 2;
      regions.push_back(examined({region.first, half}));
      regions.push_back(examined({region.first + half, region.count - half}));
      return;
    }
    const double width = region.square.width / 2;
    const auto [xi, eta] = region.square.corner;
    for (int j = 0; j < patches_.dimension(); ++j) {
      for (int i = 0; i < 2; ++i)
        regions.push_back(examined({region.first, 1, {{xi + i * width, eta + j * width}, width}}));
    }
  }

  /// Halves the uncertain regions, level by level. If the work runs out, it returns the uncertainty that is
  /// left in regions too wide to be known better than by the nodes.
  double refine() {
    // The search of a raster may take this many further parts for each node.
    constexpr std::int64_t raster_parts_per_node = 6;
    std::int64_t parts_left = most_parts;
    if (searches_raster_) parts_left += raster_parts_per_node * patches_.mesh().nodes();
    while (true) {
      Sums<2> sizes{{settled_.own[formula_sums], settled_.own[formula_sums + 1]}};
      for (const Region& region : open_) sizes.own[0].add(region.integrals[0] + region.integrals[1]);
      const auto [first_size, second_size] = sizes.over(ranks_);
      const double allowance = fine_tolerance * (first_size + second_size);
      const double mean = (first_size + second_size) / patches_.whole().size;

      // The three sums are the uncertainty of all open regions, that of the wide ones, and the number of
      // regions.
      Sums<3> uncertainties;
      uncertainties.own[2].add(static_cast<double>(open_.size()));
      for (const Region& region : open_) {
        uncertainties.own[0].add(region.uncertainty(mean));
        if (2 * region.square.width * gaps_ > 1) uncertainties.own[1].add(region.uncertainty(mean));
      }
      const auto [uncertainty, uncertainty_of_wide, open] = uncertainties.over(ranks_);
      if (uncertainty <= allowance) return 0;

      const double allowance_per_region = allowance / open;
      const auto is_uncertain = [&](const Region& region) {
        return region.uncertainty(mean) > allowance_per_region && region.square.width > narrowest_part;
      };
      // The first count is of the runs of patches that are to be halved, and the second of patches or their
      // parts.
      std::array<std::int64_t, 2> halved{};
      for (const Region& region : open_) {
        if (is_uncertain(region)) ++halved[region.count > 1 ? 0 : 1];
      }
      ranks_.reduce(halved, {});
      parts_left -= halved[1] * 2 * patches_.dimension();
      if (halved[0] + halved[1] == 0 || parts_left < 0)
        return std::isnan(uncertainty_of_wide) ? HUGE_VAL : uncertainty_of_wide;

      std::vector<Region> next;
      ranks_.together([&] {
        for (const Region& region : open_) {
          if (is_uncertain(region)) {
            add_halves(region, next);
          } else if (region.square.width < 1) {
            next.push_back(region);
          } else {
            settle(region, true);
          }
        }
      });
      open_ = std::move(next);
    }
  }

  /// Adds a region's integrals to the totals of the finer rule and, if `nodes_agree`, to those of the nodes
  /// too.
  void settle(const Region& region, bool nodes_agree) {
    const double size = region.integrals[0] + region.integrals[1];
    if (size == 0) return;
    for (std::size_t sign = 0; sign < 2; ++sign) {
      settled_.own[formula_sums + sign].add(region.integrals[sign]);
      if (nodes_agree) settled_.own[node_sums + sign].add(region.integrals[sign]);
    }
    const Place centre = centre_of(region);
    for (std::size_t axis = 0; axis < 3; ++axis) settled_.own[moment_sums + axis].add(size * centre[axis]);
  }

  /// Settles the regions that are still open. The nodes are evaluated only in patches where the finer rule
  /// needed points closer together than they are.
  void settle_by_nodes() {
    for (auto first = open_.begin(); first != open_.end();) {
      const auto end = std::find_if(first, open_.end(),
                                    [&](const Region& region) { return region.first != first->first; });
      const bool is_finer = std::any_of(first, end, [&](const Region& region) {
        return region.count == 1 && region.square.width * gaps_ < 2;
      });
      if (is_finer) {
        for (const auto& [place, weight] : patches_.nodes(first->first)) {
          const double value = feature_.at(place, time_);
          settled_.own[node_sums + (value < 0 ? 1 : 0)].add(weight * std::abs(value));
        }
      }
      for (; first != end; ++first) settle(*first, !is_finer);
    }
  }

  Feature& feature_;
  const Patches& patches_;
  double time_;
  const Communicator& ranks_;
  double gaps_;  ///< The number of gaps between the nodes along a patch.
  bool searches_raster_;
  std::vector<Region> open_;  ///< The regions that are not settled yet, in the order of their patches.
  Sums<7> settled_;
};

/// Returns a time at which the feature is about at its greatest, however briefly.
double time_of_peak(const Feature& feature, const Bounds& region, double end) {
  Interval times{0, end};
  constexpr int bisections = 40;
  for (int bisection = 0; bisection < bisections; ++bisection) {
    const double middle = (times.low + times.high) / 2;
    const bool is_later = greatest_size(feature, region, {middle, times.high}) >
                          greatest_size(feature, region, {times.low, middle});
    if (is_later) {
      times.low = middle;
    } else {
      times.high = middle;
    }
  }
  return times.high;
}

}  // namespace

double greatest_size(const Feature& feature, const Bounds& region, Interval t) {
  const Interval range = feature.range(region, t);
  return std::max(-range.low, range.high);
}

Quadratures compare_quadratures(Feature& feature, const Patches& patches, double end,
                                const Communicator& ranks) {
  std::vector<double> times{0};
  // These fractions of the run are far from simple ratios, at which a periodic feature may vanish.
  if (feature.moves())
    times = {0.236 * end, 0.618 * end, 0.854 * end, time_of_peak(feature, patches.whole().bounds, end)};
  Quadratures result;
  for (const double time : times) Comparison(feature, patches, time, ranks).add_to(result);
  return result;
}

}  // namespace billow
