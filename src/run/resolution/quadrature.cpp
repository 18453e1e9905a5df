#include "src/run/resolution/quadrature.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/observe/exact_sum.hpp"

namespace billow {
namespace {

/// The finer rule stops when its doubts add up to this share of the integral. Its errors mostly cancel, so it
/// is then much closer than that.
constexpr double fine_tolerance = 0.01;
/// It also stops after so many parts of patches, over all ranks. A disc takes a few thousand.
constexpr std::int64_t most_parts = 1 << 15;
/// Up to so many nodes a raster is searched between all of them. On a larger mesh that would take too long.
constexpr std::int64_t most_nodes_for_rasters = 1 << 16;
/// A part of a patch is no narrower than this, so that its points stay apart.
constexpr double narrowest_part = 0x1p-28;

/// Sums whose bits do not depend on how ranks share their terms.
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
  std::array<double, 2> integrals{};  ///< Of the positive and the negative part.
  double unseen{0};                   ///< How much of the feature's range the points do not account for.
  double bend{0};                     ///< The largest second difference of the values at the points.

  /// Bounds are often too wide. A narrow peak can only matter if it stands out from the mean over the mesh,
  /// so less than half of that is let pass. Simpson's rule misses about a quarter of a jump's height.
  [[nodiscard]] double uncertainty(double mean) const {
    return size * (std::max(0.0, unseen - mean / 2) + bend / 4);
  }
};

/// One comparison, at one time.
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
      for (std::size_t first = 0; first < patches_.count(); first += patches_.group())
        open_.push_back(examined({first, std::min(patches_.group(), patches_.count() - first)}));
    });
    result.uncertainty += refine();
    ranks_.together([&] { settle_by_nodes(); });
    const auto totals = settled_.over(ranks_);
    for (std::size_t sign = 0; sign < 2; ++sign) {
      result.by_formula[sign] += totals[of_formula + sign];
      result.by_nodes[sign] += totals[of_nodes + sign];
    }
    for (std::size_t axis = 0; axis < 3; ++axis) result.moment[axis] += totals[of_moment + axis];
  }

 private:
  /// Where each group of sums starts in `settled_`.
  static constexpr std::size_t of_formula = 0, of_nodes = 2, of_moment = 4;

  Region examined(Region region) {
    if (region.square.width == 1) {
      const auto [bounds, size] = patches_.extent(region.first, region.count);
      const Interval range = feature_.range(bounds, {time_, time_});
      if (region.count > 1 || range.width() == 0) {
        const double value = range.width() == 0 ? range.low : feature_.at(centre_of(region), time_);
        region.size = size;
        region.integrals[value < 0 ? 1 : 0] = size * std::abs(value);
        region.unseen = range.width();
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
        region.bend = std::max(region.bend, std::abs(values[k - 1] - 2 * values[k] + values[k + 1]));
      if (k / 3 == 1)
        region.bend = std::max(region.bend, std::abs(values[k - 3] - 2 * values[k] + values[k + 3]));
    }
    // A smooth feature reaches a little beyond what its points show.
    constexpr double reach = 1.5;
    const auto [low, high] = std::ranges::minmax(values);
    region.size = stencil.extent.size;
    region.unseen =
        searches_raster_ && region.square.width * gaps_ > 1 ? HUGE_VAL : range.width() - reach * (high - low);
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

  /// Halves the doubtful regions, level by level. Returns the doubt that is left in regions too wide to know
  /// better than the nodes, if the work runs out.
  double refine() {
    std::int64_t parts_left = most_parts + (searches_raster_ ? 6 * patches_.mesh().nodes() : 0);
    while (true) {
      Sums<2> sizes{{settled_.own[of_formula], settled_.own[of_formula + 1]}};
      for (const Region& region : open_) sizes.own[0].add(region.integrals[0] + region.integrals[1]);
      const auto [first_size, second_size] = sizes.over(ranks_);
      const double allowance = fine_tolerance * (first_size + second_size);
      const double mean = (first_size + second_size) / patches_.whole().size;

      Sums<3> uncertainties;
      uncertainties.own[2].add(static_cast<double>(open_.size()));
      for (const Region& region : open_) {
        uncertainties.own[0].add(region.uncertainty(mean));
        if (2 * region.square.width * gaps_ > 1) uncertainties.own[1].add(region.uncertainty(mean));
      }
      const auto [uncertainty, uncertainty_of_wide, open] = uncertainties.over(ranks_);
      if (uncertainty <= allowance) return 0;

      const double share = allowance / open;
      const auto is_uncertain = [&](const Region& region) {
        return region.uncertainty(mean) > share && region.square.width > narrowest_part;
      };
      std::array<std::int64_t, 2> halved{};  // Runs of patches, and patches or their parts.
      for (const Region& region : open_) halved[region.count > 1 ? 0 : 1] += is_uncertain(region) ? 1 : 0;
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

  void settle(const Region& region, bool nodes_agree) {
    const double size = region.integrals[0] + region.integrals[1];
    if (size == 0) return;
    for (std::size_t sign = 0; sign < 2; ++sign) {
      settled_.own[of_formula + sign].add(region.integrals[sign]);
      if (nodes_agree) settled_.own[of_nodes + sign].add(region.integrals[sign]);
    }
    const Place centre = centre_of(region);
    for (std::size_t axis = 0; axis < 3; ++axis) settled_.own[of_moment + axis].add(size * centre[axis]);
  }

  /// The nodes are asked only in patches where the finer rule needed points closer together than they are.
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
          settled_.own[of_nodes + (value < 0 ? 1 : 0)].add(weight * std::abs(value));
        }
      }
      for (; first != end; ++first) settle(*first, !is_finer);
    }
  }

  Feature& feature_;
  const Patches& patches_;
  double time_;
  const Communicator& ranks_;
  double gaps_;  ///< Between the nodes along a patch.
  bool searches_raster_;
  std::vector<Region> open_;  ///< In the order of their patches.
  Sums<7> settled_;
};

/// A time at which the feature is about at its greatest, however briefly.
double time_of_peak(const Feature& feature, const Bounds& region, double end) {
  Interval times{0, end};
  for (int round = 0; round < 40; ++round) {
    const double middle = (times.low + times.high) / 2;
    const bool is_later = greatest_size(feature, region, {middle, times.high}) >
                          greatest_size(feature, region, {times.low, middle});
    (is_later ? times.low : times.high) = middle;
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
  // These shares of the run are far from simple fractions, at which a periodic feature may vanish.
  if (feature.moves())
    times = {0.236 * end, 0.618 * end, 0.854 * end, time_of_peak(feature, patches.whole().bounds, end)};
  Quadratures result;
  for (const double time : times) Comparison(feature, patches, time, ranks).add_to(result);
  return result;
}

}  // namespace billow
