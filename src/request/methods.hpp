#pragma once

#include <batten/foot/fast_marching.hpp>
#include <batten/foot/laguerre.hpp>
#include <batten/strategy/convex.hpp>
#include <batten/strategy/dominant_points.hpp>
#include <batten/strategy/drivable.hpp>
#include <batten/strategy/even_speed.hpp>
#include <batten/strategy/font_outline.hpp>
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
  int highest_dimension;
  bool takes_count;
  bool takes_start;
  bool is_published;
  // These two are null if it does not work in this dimension. The strategy must outlive the recipe.
  std::shared_ptr<const void> (*configure)(const CurveRequest& request);
  Recipe<Dim> (*recipe)(const void* strategy, int degree, const Options& options);
};

template <class S>
concept TakesStart = requires(S strategy) {
  strategy.start;
};

template <class S>
concept Published = requires(S strategy) {
  strategy.as_published;
};

template <int Dim, Strategy S>
std::shared_ptr<const void> configured(const CurveRequest& request) {
  S strategy;
  if constexpr (Published<S>) strategy.as_published = request.as_published;
  if constexpr (std::same_as<S, Drivable>)
    strategy = {request.min_radius, obstacles_of(request.obstacles, request.obstacle_lines), request.clearance,
                request.even_speed};
  if constexpr (std::same_as<S, FontOutline>) strategy = {request.extrema || request.grid == 0, request.grid};
  if constexpr (TakesStart<S>) {
    if (request.start) strategy.start = padded_curve(*request.start, Dim);
  }
  return std::make_shared<const S>(std::move(strategy));
}

template <int Dim, Strategy S, int LowestDegree, int HighestDimension = Dim>
constexpr Offer<Dim> offer(std::string_view method, std::string_view foot = "newton") {
  const bool takes_count = honoured_by<S>(Constraint::control_points);
  Offer<Dim> made{method,      foot,          S::name,      LowestDegree, HighestDimension,
                  takes_count, TakesStart<S>, Published<S>, nullptr,      nullptr};
  if constexpr (Dim <= HighestDimension) {
    made.configure = configured<Dim, S>;
    made.recipe = [](const void* strategy, int degree, const Options& options) {
      return with_degree<LowestDegree>(degree, [&]<int Degree> {
        return recipe_for<double, Degree, Dim>(*static_cast<const S*>(strategy), options);
      });
    };
  }
  return made;
}

/// In the order in which messages list them.
template <int Dim>
constexpr auto offers() {
  return std::array{
      offer<Dim, Convex, 1, 2>("convex"),
      offer<Dim, DominantPoints, 2>("dominant-points"),
      offer<Dim, Drivable, 2, 3>("drivable"),
      offer<Dim, EvenSpeed, 1>("even-speed"),
      offer<Dim, FontOutline, 2, 2>("font-outline"),
      offer<Dim, FreeKnots, 1>("free-knots"),
      offer<Dim, LuMilios<FastMarching>, 2, 2>("lu-milios", "fast-marching"),
      offer<Dim, LuMilios<Laguerre>, 2>("lu-milios", "laguerre"),
      offer<Dim, LuMilios<Newton>, 2>("lu-milios"),
      offer<Dim, Sdm<FastMarching>, 2, 2>("sdm", "fast-marching"),
      offer<Dim, Sdm<Laguerre>, 2>("sdm", "laguerre"),
      offer<Dim, Sdm<Newton>, 2>("sdm"),
  };
}

/// Whether a request has a setting that only a drivable curve has.
inline bool asks_to_drive(const CurveRequest& request) {
  return request.min_radius != 0 || !request.obstacles.empty() || request.clearance != 0;
}

/// The method that a request names, or that its settings choose in place of the default.
inline std::string method_of(const CurveRequest& request) {
  if (request.method != CurveRequest().method) return request.method;
  if (request.convex) return "convex";
  if (request.extrema || request.grid != 0) return "font-outline";
  return asks_to_drive(request) ? "drivable" : request.even_speed ? "even-speed" : request.method;
}

/// The foot that a request names, or its method's own.
inline std::string foot_of(const CurveRequest& request) {
  if (!request.foot.empty()) return request.foot;
  return request.as_published && request.method == "sdm" ? "fast-marching" : "newton";
}

/// The method and the foot must be on offer.
template <int Dim>
Offer<Dim> offer_for(const CurveRequest& request) {
  const auto all = offers<Dim>();
  return *std::ranges::find_if(all, [&](const Offer<Dim>& offer) {
    return offer.method == method_of(request) && offer.foot == foot_of(request);
  });
}

}  // namespace batten::detail::request
