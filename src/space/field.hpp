#pragma once

#include <functional>
#include <span>
#include <vector>

namespace billow {

/// The values of one quantity in this rank's window, on the host. They are stored [y][x], or [block][row][i]
/// if the mesh lists blocks.
using Field = std::vector<double>;

/// Such a function writes the equation's variables at a point.
using PointFunction = std::function<void(double x, double y, std::span<double> variables)>;

}  // namespace billow
