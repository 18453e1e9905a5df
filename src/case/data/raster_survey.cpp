#include "src/case/data/raster_survey.hpp"

#include <fmt/format.h>

#include "src/case/data/marks.hpp"
#include "src/support/errors.hpp"

namespace billow {
namespace {

/// Looks for one mark, among the values or among the numbers that they are packed as.
struct MarkSearch {
  double mark;
  bool is_packed;
  std::optional<std::array<int, 2>> first{};
  bool is_among_like_values{false};
};

class MarkSurvey {
 public:
  MarkSurvey(const RasterFile& file, const DataChoice& choice) : file_(file), missing_(choice.missing) {
    for (const double mark : common_marks) {
      searches.push_back({mark, false});
      if (file.scale != 1 || file.offset != 0) searches.push_back({mark, true});
    }
  }

  void add_window(int column, int row, int width, int height) {
    std::vector<double> values(static_cast<std::size_t>(width) * height);
    try {
      file_.read(column, row, width, values);
    } catch (const InputError&) {
      return;  // Damage is reported if a node needs these cells.
    }
    for (int k = 0; k < width * height; ++k) {
      const double value = std::isnan(values[k]) ? missing_.value_or(0) : values[k];
      const double packed = std::isnan(values[k]) ? 0 : (value - file_.offset) / file_.scale;
      if (value >= 0 && packed >= 0) continue;
      for (MarkSearch& search : searches) {
        const double number = search.is_packed ? packed : value;
        if (!is_near_mark(number, search.mark)) continue;
        if (!matches_mark(number, search.mark)) {
          search.is_among_like_values = true;
        } else if (!search.first) {
          search.first = {column + k % width, row + k / width};
        }
      }
    }
  }

  std::vector<MarkSearch> searches;

 private:
  const RasterFile& file_;
  std::optional<double> missing_;
};

}  // namespace

std::vector<std::string> survey_for_marks(const Raster& raster, const DataChoice& choice,
                                          const std::array<Interval, 2>& window) {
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
  MarkSurvey survey(raster.file, choice);
  for (int row = first[1]; row < end[1] && stride > 0; row += stride) {
    for (int column = first[0]; column < end[0]; column += stride)
      survey.add_window(column, row, std::min(tile, end[0] - column), std::min(tile, end[1] - row));
  }
  std::vector<std::string> warnings;
  for (const MarkSearch& search : survey.searches) {
    if (!search.first || search.is_among_like_values) continue;
    const auto [x, y] = raster.coordinates_of((*search.first)[0] + 0.5, (*search.first)[1] + 0.5);
    warnings.push_back(
        undeclared_mark(search.mark, fmt::format("the cell at ({:.10g}, {:.10g})", x, y), choice));
  }
  return warnings;
}

}  // namespace billow
