#pragma once

#include <batten/steps/parameters.hpp>
#include <batten/steps/trace.hpp>
#include <batten/strategy/strategy.hpp>

namespace batten {

/// The default strategy.
struct FreeKnots {
  static constexpr std::string_view name = "FreeKnots";

  template <int Degree, int Dim>
  [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const {
    return detail::trace_polyline<Degree>(problem, detail::chord_parameters(problem));
  }
};

}  // namespace batten
