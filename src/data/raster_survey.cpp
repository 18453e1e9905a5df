#include "src/data/raster_survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "src/base/errors.hpp"
#include "src/data/marks.hpp"

namespace billow {
namespace {

/// Each cell that holds a mark, and has other values beside it, votes on whether the mark is a true value.
struct MarkVotes {
  const CommonMark* mark;
  /// This is the first cell that votes against the value, or else the first that holds it.
  std::array<int, 2> first;
  long plausible{0}, implausible{0};
};

/// Looks for marks among the values, or among the numbers that they are packed as.
class MarkSurvey {
 public:
  explicit MarkSurvey(bool is_packed) : is_packed_(is_packed) {}

  /// `numbers` is a window of the raster, with NaN for the cells that do not count.
  void add_window(int column, int row, int width, std::vector<double> numbers) {
    std::vector<std::pair<int, const CommonMark*>> marked;
    for (int k = 0; k < std::ssize(numbers); ++k) {
      if (const CommonMark* mark = common_mark(numbers[k])) {
        marked.emplace_back(k, mark);
        numbers[k] = std::nan("");
      }
      widen(all_, numbers[k]);
    }
    const int height = static_cast<int>(numbers.size()) / width;
    for (const auto& [k, mark] : marked) {
      const int i = k % width;
      const int j = k / width;
      Interval around = no_values;
      for (int q = std::max(j - 1, 0); q < std::min(j + 2, height); ++q) {
        for (int p = std::max(i - 1, 0); p < std::min(i + 2, width); ++p)
          widen(around, numbers[q * width + p]);
      }
      const std::array cell{column + i, row + j};
      MarkVotes& votes = votes_.try_emplace(mark->value, MarkVotes{mark, cell}).first->second;
      if (around.low > around.high) continue;
      if (mark->is_plausible_among(around)) {
        ++votes.plausible;
      } else if (votes.implausible++ == 0) {
        votes.first = cell;
      }
    }
  }

  [[nodiscard]] std::vector<MarkVotes> implausible_marks() const {
    std::vector<MarkVotes> found;
    for (const auto& [value, votes] : votes_) {
      const CommonMark& mark = *votes.mark;
      if (is_packed_ && mark.kind != CommonMark::Kind::rare) continue;
      if (mark.is_small() && mark.is_plausible_among(all_)) continue;
      const bool has_votes = votes.plausible + votes.implausible > 0;
      if (has_votes ? votes.implausible > votes.plausible : !mark.is_plausible_among(all_))
        found.push_back(votes);
    }
    return found;
  }

 private:
  bool is_packed_;
  std::map<double, MarkVotes> votes_;
  Interval all_{no_values};  ///< This is the range of the numbers that are not marks.
};

struct RasterSurvey {
  MarkSurvey of_values{false}, of_packed{true};

  void add_window(const RasterFile& file, const DataChoice& choice, int column, int row, int width,
                  int height) {
    std::vector<double> values(static_cast<std::size_t>(width) * height);
    try {
      file.read(column, row, width, values);
    } catch (const InputError&) {
      return;  // Damage is reported if a node needs these cells.
    }
    if (file.scale != 1 || file.offset != 0) {
      std::vector<double> packed = values;
      for (double& number : packed) number = (number - file.offset) / file.scale;
      of_packed.add_window(column, row, width, std::move(packed));
    }
    // A high `missing` makes a wall, on purpose; a low one may be a mark under the wrong key.
    if (choice.missing && *choice.missing < 0)
      std::ranges::replace_if(
          values, [](double value) { return std::isnan(value); }, *choice.missing);
    of_values.add_window(column, row, width, std::move(values));
  }
};

}  // namespace

std::vector<std::string> survey_for_marks(const Raster& raster, const DataChoice& choice,
                                          const std::array<Interval, 2>& window) {
  // The survey reads tiles of this many cells along each axis.
  constexpr int tile = 256;
  constexpr double most_tiles = 256;  // With so many, the survey takes under a second.
  const std::array size{raster.file.columns, raster.file.rows};
  std::array<int, 2> first{}, end{}, tiles{};
  for (int axis = 0; axis < 2; ++axis) {
    first[axis] = static_cast<int>(std::clamp<double>(std::floor(window[axis].low), 0, size[axis]));
    end[axis] = static_cast<int>(std::clamp<double>(std::ceil(window[axis].high), 0, size[axis]));
    tiles[axis] = std::max(0, end[axis] - first[axis] + tile - 1) / tile;
  }
  const int stride = tile * static_cast<int>(std::ceil(std::sqrt(tiles[0] / most_tiles * tiles[1])));
  RasterSurvey survey;
  for (int row = first[1]; row < end[1] && stride > 0; row += stride) {
    for (int column = first[0]; column < end[0]; column += stride)
      survey.add_window(raster.file, choice, column, row, std::min(tile, end[0] - column),
                        std::min(tile, end[1] - row));
  }
  std::vector<std::string> warnings;
  const bool may_hold_99 = choice.between == "steps" || is_percentage(raster.file.heights.unit);
  for (const MarkSurvey* part : {&survey.of_values, &survey.of_packed}) {
    for (const MarkVotes& votes : part->implausible_marks()) {
      const double mark = votes.mark->value;
      if (may_hold_99 && mark > 0 && mark < 100) continue;
      const auto [x, y] = raster.coordinates_of(votes.first[0] + 0.5, votes.first[1] + 0.5);
      warnings.push_back(undeclared_mark(mark, fmt::format("the cell at ({:.10g}, {:.10g})", x, y), choice));
    }
  }
  return warnings;
}

}  // namespace billow
