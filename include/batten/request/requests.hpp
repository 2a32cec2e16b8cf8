#pragma once

#include <array>
#include <batten/core/graph.hpp>
#include <batten/core/option_types.hpp>
#include <batten/request/answer.hpp>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

// Each kind of fit, asked for by value. A request refers to its spans, which must outlive the call.

namespace batten {

/// Asks for a curve through points, or for one for each of several outlines.
struct CurveRequest {
  /// The coordinates, point after point: x0, y0, x1, y1 and so on.
  std::span<const double> points{};
  /// The coordinates of each point, from 2 to 8.
  int dimension = 2;
  /// As for `fit()`. Constraints count the points as they are given, through all the outlines.
  Options options{};
  /// From 1 to 5. The published methods start at 2.
  int degree = 3;
  /// "free-knots", "dominant-points", "sdm", "lu-milios", "drivable", "even-speed", "font-outline" or "convex". The
  /// fields from `min_radius` on choose one of the last four by themselves.
  std::string method = "free-knots";
  /// How "sdm" and "lu-milios" find foot points: "newton", "laguerre", or in the plane "fast-marching". If it is empty,
  /// that is "newton", but "fast-marching" for "sdm" as published.
  std::string foot{};
  /// Leaves out what we add to a published method, as its strategy's `as_published` does.
  bool as_published = false;
  /// For "sdm" and "lu-milios": a curve to start from, with the degree and dimension of the fit.
  std::optional<Answer::Curve> start{};
  /// Whether the points are in no order, as with `Unordered`.
  bool unordered = false;
  /// Estimates the noise and chooses the tolerance, as `Noisy` does without one.
  bool auto_tolerance = false;
  /// The share of the points that may be left out, from 0 to 0.4.
  double outliers = 0;
  /// For each point, the number of its outline, from 0. Outlines are fitted together, or else each alone with a note.
  std::span<const std::size_t> outlines{};
  /// Finds the outlines as `split_at_gaps()` does, in place of those.
  bool split_at_gaps = false;
  /// The outlines that are closed. If it is not set, they are those that end on their first point.
  std::optional<std::vector<std::size_t>> loops{};
  /// What messages call these points, such as the name of their file.
  std::string name{};
  /// As in `Drivable`.
  double min_radius = 0;
  /// The points of the obstacles, in the plane: x0, y0, x1, y1 and so on.
  std::span<const double> obstacles{};
  /// For each of those, a number. Neighbours with the same number are joined by a segment. If it is empty, none are.
  std::span<const std::size_t> obstacle_lines{};
  /// As in `Drivable`.
  double clearance = 0;
  /// Keeps the speed of the parameter within a factor 1.1, as `EvenSpeed` does.
  bool even_speed = false;
  /// Asks for lines and arcs in place of splines. The points must be in the plane and in order, and the fields from
  /// `degree` to `outliers`, and the others from `min_radius` on, must be left as they are.
  std::optional<LinesAndArcs> lines_and_arcs{};
  /// As in `FontOutline`. Either of these two chooses the method "font-outline".
  bool extrema = false;
  /// As in `FontOutline`.
  double grid = 0;
  /// Asks for a plane curve with no inflection, as `Convex` does. It chooses the method "convex".
  bool convex = false;
  /// Fits the outlines as sections on one knot vector, as `Compatible` does.
  bool compatible = false;
  /// With that, points that are to have like parameters: the same number in each outline, in corresponding order.
  std::vector<std::size_t> landmarks{};
};

/// Asks for a function y(x), with the errors along y. Its curve has one coordinate, and x as its parameter.
struct GraphRequest {
  std::span<const double> x{};          ///< In any order.
  std::span<const double> y{};          ///< One for each x.
  Options options{};                    ///< As for `fit()`.
  int degree = 3;                       ///< From 1 to 5.
  Monotone monotone = Monotone::no;     ///< Holds everywhere, not only at the points.
  bool auto_tolerance = false;          ///< As in `CurveRequest`.
  double outliers = 0;                  ///< As in `CurveRequest`.
  std::string name{};                   ///< As in `CurveRequest`.
  Convexity convexity = Convexity::no;  ///< As in `Graph`, and so are the rest.
  std::optional<double> at_least{};
  std::optional<double> at_most{};
  double period = 0;
};

/// Asks for a curve on each branch of f(x, y) = 0 in a box.
struct ImplicitRequest {
  /// f as text, such as "y^2 = x^3 - x": see `Formula`. It is proved that no branch is missing.
  std::string formula{};
  /// Or else f as a function, which is called on the caller's thread. That can only be tested on samples.
  std::function<double(double, double)> function{};
  /// The x and y of the lowest corner, then those of the highest.
  std::array<double, 4> box{-1, -1, 1, 1};
  /// As for `fit()`.
  Options options{};
  /// From 1 to 5.
  int degree = 3;
  /// "evolution" or "tracing".
  std::string method = "evolution";
  /// As in `Evolution`.
  bool as_published = false;
};

/// Asks for a function of x and y whose zero set is closed outlines, by `Abff`, and for a cubic curve on each branch.
struct AlgebraicRequest {
  std::span<const double> points{};         ///< x0, y0, x1, y1 and so on.
  Options options{};                        ///< As for `fit()`. Tolerance 0 sets no bound.
  int degree = 2;                           ///< Of the function, from 2 to 5.
  bool unordered = false;                   ///< Whether the points are in no order. They may be on several outlines.
  std::span<const std::size_t> outlines{};  ///< For each of the ordered points, the number of its outline, from 0.
  int coefficients = 0;                     ///< As in `Abff`.
  std::uint32_t seed = 1;                   ///< As in `Abff`.
  bool as_published = false;                ///< As in `Abff`.
};

}  // namespace batten
