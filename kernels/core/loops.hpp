#pragma once

// Loops whose length is known at compile time.

#include <type_traits>
#include <utility>

#include "kernels/core/inlining.hpp"

namespace billow {

template <int N>
using Constant = std::integral_constant<int, N>;

/// Calls body(Constant<k>) for k from First to End − 1, so that the body can use k as a template argument.
template <int End, int First = 0, class Body>
BILLOW_INLINE void for_each_constant(const Body& body) {
  if constexpr (First < End) {
    body(Constant<First>{});
    for_each_constant<End, First + 1>(body);
  }
}

/// Calls body(Constant<axis>) for each of a block's axes.
template <int Axes, class Body>
BILLOW_INLINE void for_each_axis(const Body& body) {
  static_assert(Axes >= 1 && Axes <= 3);
  body(Constant<0>{});
  if constexpr (Axes > 1) body(Constant<1>{});
  if constexpr (Axes > 2) body(Constant<2>{});
}

template <class Body, int... K>
BILLOW_INLINE void call_with_each(const Body& body, std::integer_sequence<int, K...> /*all*/) {
  (body(K), ...);
}

/// Calls body(0) … body(N − 1) with no loop, so that what they index can stay in registers.
template <int N, class Body>
BILLOW_INLINE void unrolled(const Body& body) {
  call_with_each(body, std::make_integer_sequence<int, N>{});
}

/// The whole numbers from `begin` up to, but without, `end`.
struct Stretch {
  int begin, end;

  [[nodiscard]] BILLOW_INLINE int size() const { return end - begin; }
  /// Returns the range with a margin at both ends, as far as that lies between 0 and `limit`.
  [[nodiscard]] BILLOW_INLINE Stretch widened(int margin, int limit) const {
    return {begin > margin ? begin - margin : 0, end + margin < limit ? end + margin : limit};
  }
};

}  // namespace billow
