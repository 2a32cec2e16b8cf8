#pragma once

#include <batten/strategy/font_outline/search.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// Fits a plane outline as a type designer draws it, in few Bézier segments of degree 3, or 2 for TrueType. Stems are
/// exactly straight, and exactly level or upright where the points are. Each knot has the multiplicity of the degree,
/// so the control points are the nodes and their handles.
struct FontOutline {
  static constexpr std::string_view name = "FontOutline";  ///< For messages.

  /// Whether each extremum in x or y gets a node, with level or upright handles.
  bool extrema = true;
  /// Puts every node and handle on a multiple of this step, the ends of an open curve too. The promise holds for those
  /// numbers. 0 sets no grid.
  double grid = 0;

  /// It honours only corners.
  static constexpr bool honours(Constraint constraint) { return constraint == Constraint::corners; }

  /// Called by `batten::fit`.
  template <int Degree, int Dim>
  requires(Dim == 2) [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const;
};

template <>
inline constexpr bool detail::promises_shape<FontOutline> = true;

template <>
inline constexpr bool detail::saves_segments<FontOutline> = true;

template <>
struct detail::Method<FontOutline> {
  template <int Degree>
  static Solution<2> solve(const FontOutline& strategy, const Task<2>& problem) {
    constexpr double most_steps = 1e12;  // Across the outline, so that a double can count them.
    require(Degree == 2 || Degree == 3, Setting{"degree"}, " is ", Degree, ": fonts have 2 or 3");
    require(is_finite(strategy.grid) && strategy.grid >= 0, Setting{"grid"}, " is ", strategy.grid,
            ": it must be finite and not negative");
    require(strategy.grid == 0 || strategy.grid * most_steps >= problem.frame.scale + problem.frame.centre.max_norm(),
            Setting{"grid"}, " is ", strategy.grid, ": that is too fine for these coordinates");
    require(!problem.interpolates(), "an outline for a font needs a ", Setting{"tolerance"}, " above 0");
    return font::fit_outline(problem, strategy.extrema, strategy.grid);
  }

  static double grid(const FontOutline& strategy) { return strategy.grid; }

  template <int Dim>
  static Remark check(const FontOutline& strategy, const Task<Dim>& problem, const Spline<Dim>& curve,
                      const std::vector<double>& t) {
    return strategy.extrema ? fault_in_extrema(problem, curve, t) : Remark{};
  }
};

template <int Degree, int Dim>
requires(Dim == 2) Candidate<Dim, Degree> FontOutline::fit(const Problem<Dim>& problem)
const { return detail::fit_problem<Degree>(*this, problem); }

}  // namespace batten
