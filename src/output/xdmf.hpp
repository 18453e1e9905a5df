#pragma once

#include <string>
#include <vector>

#include "src/mesh/mesh.hpp"

namespace billow {

struct SeriesEntry {
  std::string file_name;  ///< The snapshot lies beside the XDMF file.
  double time;
  std::vector<std::string> field_names;  ///< A restart may add or drop fields.
};

/// Returns the XDMF text that presents snapshots as one time series.
std::string xdmf_series(const std::string& title, const Mesh& mesh, const std::vector<SeriesEntry>& entries);

}  // namespace billow
