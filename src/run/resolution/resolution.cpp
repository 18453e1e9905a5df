#include "src/run/resolution/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/run/memory.hpp"
#include "src/run/resolution/quadrature.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

// The nodes may be off by these fractions. The edge of any step costs up to half a gap between nodes, which
// is a few per cent of a wide one.
constexpr double tolerance_of_amounts = 0.05;    ///< This is for sources, and for fluxes per unit width.
constexpr double tolerance_of_boundaries = 0.1;  ///< This is for the width and the values of other parts.
constexpr double tolerance_of_totals = 0.5;  ///< A total enters whole at any width; only its speed is off.

/// What the nodes make of a formula.
struct Verdict {
  std::optional<std::string> fault;  ///< Where they fail to resolve it, and by how much.
  bool is_untouched{false};          ///< It is 0 at all nodes and times, though not by its form.
};

/// Returns the centre of a feature, to a thousandth of the mesh or better.
std::string centre_in_words(const Quadratures& found, const Patches& patches) {
  const auto [x, y, z] = found.moment;
  const auto& [low, high] = patches.whole().bounds;
  std::array centre{x / found.size(), y / found.size()};
  double unit = std::pow(10.0, std::floor(std::log10(std::max(high[0] - low[0], high[1] - low[1]))) - 3);
  if (patches.mesh().is_sphere()) {
    centre = {std::atan2(y, x), std::atan2(z, std::hypot(x, y))};
    unit = 0.001;
  }
  for (double& along : centre) along = std::round(along / unit) * unit + 0.0;
  return describe_place({centre[0], centre[1]}, patches.mesh());
}

Verdict judge(std::vector<Feature> features, const Patches& patches, double tolerance, double end,
              const Communicator& ranks) {
  // The far tail of a bell is steep wherever it is cut off, and of no account.
  constexpr double far_tail = 1e-6;
  // A boundary may have no faces, and a map that gives no numbers is refused later.
  if (!(patches.whole().size > 0)) return {};
  Verdict verdict{{}, !features.empty()};
  double worst = 0;
  for (Feature& feature : features) {
    if (feature.is_uniform() || feature.moves()) verdict.is_untouched = false;
    const double peak = greatest_size(feature, all_of_space(), {0, end});
    if (feature.is_uniform() ||
        (std::isfinite(peak) && greatest_size(feature, patches.whole().bounds, {0, end}) < far_tail * peak))
      continue;
    const Quadratures found = compare_quadratures(feature, patches, end, ranks);
    if (found.by_nodes[0] + found.by_nodes[1] + found.uncertainty > 0) verdict.is_untouched = false;
    for (std::size_t sign = 0; sign < 2 && found.size() > 0; ++sign) {
      const double error =
          (std::abs(found.by_nodes[sign] - found.by_formula[sign]) - found.uncertainty) / found.size();
      if (!(error > std::max(tolerance, worst))) continue;
      worst = error;
      const double ratio = found.by_nodes[sign] / found.by_formula[sign];
      const std::string taken = ratio < 10 ? fmt::format("{:.0f}%", 100 * ratio) : "over ten times all";
      verdict.fault = fmt::format("around {}, where they take {} of it", centre_in_words(found, patches),
                                  found.by_nodes[sign] == 0 ? "none" : taken);
    }
  }
  return verdict;
}

bool varies_in_space(const std::vector<Feature>& features) {
  return !std::ranges::all_of(features, &Feature::is_uniform);
}

/// Asks for the mesh only when a formula needs it, which in most cases none does.
class Examiner {
 public:
  Examiner(const LoadedCase& loaded, const Communicator& ranks)
      : loaded_(loaded),
        problem_(loaded.problem()),
        ranks_(ranks),
        equation_(equation_of(problem_)),
        end_(problem_.time.end) {}

  std::vector<std::string> warnings() {
    check_sources();
    for (int boundary = 0; problem_.box.dimension == 2 && boundary < std::ssize(problem_.boundary);
         ++boundary) {
      std::optional<Patches> faces;
      for (std::size_t part = 0; part < problem_.boundary[boundary].size(); ++part)
        check_part(boundary, part, faces);
    }
    return warnings_;
  }

 private:
  /// A mesh that is too large for this machine is refused later, or is only being checked for another one.
  bool has_mesh() {
    if (std::exchange(has_tried_mesh_, true)) return mesh_ != nullptr;
    try {
      require_memory(problem_, *loaded_.mesh(), ranks_);
      mesh_ = loaded_.mesh();
    } catch (const InputError&) {
      mesh_.reset();
    }
    return mesh_ != nullptr;
  }

  void check_sources() {
    std::optional<Patches> blocks;
    for (std::size_t k = 0; k < problem_.source.size(); ++k) {
      const std::vector<Feature> features = features_of(formulas_of(problem_, {problem_.source[k]}), end_);
      if (!varies_in_space(features) || !has_mesh()) continue;
      if (!blocks) blocks.emplace(*mesh_, ranks_);
      const Verdict verdict = judge(features, *blocks, tolerance_of_amounts, end_, ranks_);
      const std::string key = "source." + equation_.variables[k].source;
      if (verdict.fault) {
        warnings_.push_back(fmt::format(
            "{}: the nodes do not resolve it {}; spread it over several nodes, or refine the mesh", key,
            *verdict.fault));
      } else if (verdict.is_untouched) {
        warnings_.push_back(
            key + ": no node takes any of it; see that it lies on the mesh, and spans several nodes");
      }
    }
  }

  /// Returns the features of a formula that is `value` where the part applies, and 0 on the rest of its
  /// boundary.
  [[nodiscard]] std::vector<Feature> features_on(int boundary, std::size_t part,
                                                 const std::string& value) const {
    std::vector<Alternative> choices;
    for (const BoundaryPart& each : problem_.boundary[boundary])
      choices.push_back({each.where, {choices.size() == part ? value : "0"}});
    return features_of(first_that_applies(problem_, choices), end_);
  }

  /// Looks at the part's width, and then at the values that it brings in. It draws one warning at most.
  void check_part(int boundary, std::size_t number, std::optional<Patches>& faces) {
    const std::vector<BoundaryPart>& parts = problem_.boundary[boundary];
    const BoundaryPart& part = parts[number];
    const auto verdict_on = [&](const std::string& value, double tolerance) {
      const std::vector<Feature> features = features_on(boundary, number, value);
      if (!varies_in_space(features) || !has_mesh()) return Verdict{};
      if (!faces) faces.emplace(*mesh_, boundary, ranks_);
      return judge(features, *faces, tolerance, end_, ranks_);
    };
    const std::string key = "boundary." + problem_.boundary_names[boundary];
    const std::string name = fmt::format("part {} ({})", number + 1, part.kind.name);
    const bool is_total = part.kind.divide_total != nullptr;
    const double tolerance = part.kind.gives_amount ? tolerance_of_amounts : tolerance_of_boundaries;

    const Verdict width = verdict_on("1", is_total ? tolerance_of_totals : tolerance);
    const char* advice = "let it span several nodes of the side, or refine the mesh";
    if (width.is_untouched && is_total) {
      throw InputError(
          fmt::format("{}: no node lies in {}, so its total would never enter; {}", key, name, advice));
    }
    if (width.fault) {
      return warnings_.push_back(
          fmt::format("{}: the nodes do not resolve {} {}; {}", key, name, *width.fault, advice));
    }
    if (width.is_untouched && number + 1 < parts.size())
      return warnings_.push_back(fmt::format("{}: no node lies in {}; {}", key, name, advice));

    // The mesh need not resolve hints, such as a far field, or the defaults that [initial] gives.
    const std::vector<std::string> keys = keys_of_part(part, equation_);
    for (std::size_t k = 0; k < keys.size() && !part.kind.values_are_hints; ++k) {
      const std::string& formula = part.state[k];
      if (keys[k].empty() ||
          formula == std::string(FormulaGraph::initial_prefix) + equation_.variables[k].name ||
          !varies_in_space(features_of(formulas_of(problem_, {formula}), end_)))
        continue;
      if (const Verdict value = verdict_on(formula, tolerance); value.fault) {
        return warnings_.push_back(fmt::format("{}: the nodes do not resolve the {} of {} {}; {}", key,
                                               keys[k], name, *value.fault, advice));
      }
    }
  }

  const LoadedCase& loaded_;
  const Case& problem_;
  const Communicator& ranks_;
  EquationInfo equation_;
  double end_;
  bool has_tried_mesh_{false};
  std::shared_ptr<const Mesh> mesh_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> check_resolution(const LoadedCase& loaded, const Communicator& ranks) {
  return Examiner(loaded, ranks).warnings();
}

}  // namespace billow
