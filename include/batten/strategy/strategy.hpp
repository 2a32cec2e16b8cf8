#pragma once

#include <batten/steps/problem.hpp>
#include <concepts>
#include <string_view>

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

template <class S>
concept Named = std::convertible_to<decltype(S::name), std::string_view>;

/// Throws if the caller set a constraint that the strategy would ignore.
template <Named S>
void require_honoured(const Constraints& constraints) {
  for (const NamedConstraint& constraint : requested(constraints)) {
    bool honoured = false;
    if constexpr (requires { S::honours(constraint.kind); }) honoured = S::honours(constraint.kind);
    require(honoured, "the strategy ", S::name, " does not honour the constraint ", constraint.field);
  }
}

}  // namespace detail
}  // namespace batten
