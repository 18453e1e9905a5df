#pragma once

// This header has all that an equation is written with. docs/equations.md says how to write one, and
// contract.hpp checks that nothing is missing.

#include <algorithm>

#include "kernels/core/several.hpp"
#include "kernels/geometry/vectors.hpp"
#include "kernels/physics/common_boundaries.hpp"
#include "kernels/physics/limiting.hpp"
