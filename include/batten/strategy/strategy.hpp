#pragma once

#include <batten/core/problem.hpp>
#include <batten/pipeline/validate.hpp>
#include <batten/spline/bspline.hpp>
#include <concepts>
#include <string_view>
#include <utility>
#include <vector>

namespace batten {

/// A way to fit ordered points: a small aggregate of settings with a `name` and a member
/// `fit<Degree>(problem)`. It works in the unit frame and does not judge its own result.
///
/// A strategy that honours some `Constraints` says which through
/// `static constexpr bool honours(Constraint)`. `fit()` refuses the others by name.
template <class S, int Dim = 2, int Degree = 3>
concept Strategy = requires(const S& strategy, const Problem<Dim>& problem) {
  { S::name } -> std::convertible_to<std::string_view>;
  { strategy.template fit<Degree>(problem) } -> std::same_as<Candidate<Dim, Degree>>;
};

namespace detail {

/// How one of the library's own strategies is run without the public types. Each specialises this, with a static
/// `solve<Degree>(strategy, task)` that returns a `Solution`. One whose settings ask more of the curve also has a
/// static `check(strategy, task, curve, feet)`, which calls `verify/` and returns the fault. One that fits on a grid
/// has a static `grid(strategy)`, to which the result is rounded before it is checked. A type derived from one of
/// them is not built in.
template <class S>
struct Method;

template <class S>
concept BuiltIn = requires {
  sizeof(Method<S>);
};

/// Whether a breach of shape makes a strategy's fit fall short. For the others it gives only a note.
template <class S>
inline constexpr bool promises_shape = false;

/// Whether a strategy can fit for `Fewest::segments`.
template <class S>
inline constexpr bool saves_segments = false;

/// A strategy that writes indices of points through a pointer among its settings specialises this, with that
/// setting as `member`. A call that makes several fits then keeps their indices apart, and publishes one fit's.
template <class S>
struct IndexOutput {};

template <class S>
concept WritesIndices = requires {
  IndexOutput<S>::member;
};

/// Returns `fit(strategy)`, with the indices that the strategy writes going to `own`, not to the caller.
template <class S, std::invocable<const S&> Fit>
auto divert_indices(const S& strategy, [[maybe_unused]] std::vector<std::size_t>& own, const Fit& fit) {
  if constexpr (WritesIndices<S>) {
    S diverted = strategy;
    if (strategy.*IndexOutput<S>::member != nullptr) diverted.*IndexOutput<S>::member = &own;
    return fit(std::as_const(diverted));
  } else {
    return fit(strategy);
  }
}

/// Gives the caller the indices, if the strategy's settings ask for them.
template <class S>
void publish_indices([[maybe_unused]] const S& strategy, [[maybe_unused]] const std::vector<std::size_t>& indices) {
  if constexpr (WritesIndices<S>) {
    if (std::vector<std::size_t>* const out = strategy.*IndexOutput<S>::member) *out = indices;
  }
}

}  // namespace detail
}  // namespace batten
