#pragma once

namespace billow {

/// The type of a call to this function is the class that Billow uses for a registered equation in one Space.
/// kernels/equations/common.hpp adds an overload for equations that are templates on a count of axes.
template <class Space, template <class> class Equation>
Equation<Space> in_space();

}  // namespace billow
