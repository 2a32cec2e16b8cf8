#pragma once

#include <batten/foot/fast_marching.hpp>
#include <batten/foot/laguerre.hpp>
#include <batten/strategy/dominant_points.hpp>
#include <batten/strategy/free_knots.hpp>
#include <batten/strategy/lu_milios.hpp>
#include <batten/strategy/sdm.hpp>

#include "answers.hpp"

// The strategies that a `CurveRequest` can name.

namespace batten::detail::request {

/// A strategy with a foot-point provider.
template <int Dim>
struct Offer {
  std::string_view method;
  std::string_view foot;
  std::string_view strategy;  // Its `name`.
  int lowest_degree;
  bool takes_count;
  Recipe<Dim> (*recipe)(int degree, const Options& options);  // Null if it does not work in this dimension.
};

template <int Dim, Strategy S, int LowestDegree, int HighestDimension = Dim>
constexpr Offer<Dim> offer(std::string_view method, std::string_view foot = "newton") {
  Offer<Dim> made{method, foot, S::name, LowestDegree, honoured_by<S>(Constraint::control_points), nullptr};
  if constexpr (Dim <= HighestDimension) {
    made.recipe = [](int degree, const Options& options) {
      static const S strategy;
      return with_degree<LowestDegree>(degree,
                                       [&]<int Degree> { return recipe_for<double, Degree, Dim>(strategy, options); });
    };
  }
  return made;
}

/// In the order in which messages list them.
template <int Dim>
constexpr auto offers() {
  return std::array{
      offer<Dim, DominantPoints, 2>("dominant-points"),
      offer<Dim, FreeKnots, 1>("free-knots"),
      offer<Dim, LuMilios<FastMarching>, 2, 2>("lu-milios", "fast-marching"),
      offer<Dim, LuMilios<Laguerre>, 2>("lu-milios", "laguerre"),
      offer<Dim, LuMilios<Newton>, 2>("lu-milios"),
      offer<Dim, Sdm<FastMarching>, 2, 2>("sdm", "fast-marching"),
      offer<Dim, Sdm<Laguerre>, 2>("sdm", "laguerre"),
      offer<Dim, Sdm<Newton>, 2>("sdm"),
  };
}

/// The method and the foot must be on offer.
template <int Dim>
Offer<Dim> offer_for(const CurveRequest& request) {
  const auto all = offers<Dim>();
  return *std::ranges::find_if(
      all, [&](const Offer<Dim>& offer) { return offer.method == request.method && offer.foot == request.foot; });
}

}  // namespace batten::detail::request
