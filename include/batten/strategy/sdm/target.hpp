#pragma once

#include <batten/foot/any_provider.hpp>
#include <batten/spline/parameters.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/spline/spline.hpp>
#include <numeric>

// The method wants a target curve, with normals and curvature, and is given points.

namespace batten::detail::sdm {

/// The whole number of periods before `index`, and its place within its own.
BATTEN_INLINE std::pair<double, std::size_t> unroll(std::ptrdiff_t index, std::size_t period) {
  const auto n = static_cast<std::ptrdiff_t>(period);
  if (index >= 0 && index < n) return {0.0, static_cast<std::size_t>(index)};
  if (index >= n && index < 2 * n) return {1.0, static_cast<std::size_t>(index - n)};
  const std::ptrdiff_t place = wrap(index, n);
  const std::ptrdiff_t turns = (index - place) / n;
  return {static_cast<double>(turns), static_cast<std::size_t>(place)};
}

/// The points, with each run that is huddled within the tolerance replaced by its mean. This takes out
/// the noise and the pixel steps whose normals would say nothing about the shape.
template <int Dim>
struct Clusters {
  std::vector<Vec<Dim>> points;
  std::vector<std::size_t> firsts;  // The first point of each run, and the number of points.
};

template <int Dim>
Clusters<Dim> average_runs(const Task<Dim>& problem, double radius) {
  const std::vector<Vec<Dim>>& points = problem.points;
  constexpr std::size_t fewest_runs = 8;  // So that a shape smaller than the tolerance still has a target.
  const std::size_t longest = points.size() / fewest_runs;
  Clusters<Dim> nodes;
  for (std::size_t first = 0, i = 0; first < points.size(); first = i) {
    Vec<Dim> mean = points[i++];
    // The first and last point stay as they are, since an open curve ends on them.
    for (; first > 0 && i + 1 < points.size() && i - first < longest && (points[i] - mean).norm() < radius; ++i) {
      mean += (points[i] - mean) / static_cast<double>(i - first + 1);
    }
    nodes.points.push_back(mean);
    nodes.firsts.push_back(first);
  }
  if (problem.options.closed) nodes.points.push_back(points[0]);
  nodes.firsts.push_back(points.size());
  return nodes;
}

/// The slope at each node of the parabola through it and its neighbours (Bessel's tangents).
template <int Dim>
std::vector<Vec<Dim>> bessel_tangents(const std::vector<Vec<Dim>>& nodes, const std::vector<double>& t, bool closed) {
  const std::size_t last = nodes.size() - 1;
  const auto slope = [&](std::size_t i) -> Vec<Dim> { return (nodes[i + 1] - nodes[i]) / (t[i + 1] - t[i]); };
  std::vector<Vec<Dim>> tangents(nodes.size(), slope(0));
  for (std::size_t i = closed ? 0 : 1; i < last; ++i) {
    const std::size_t before = (i > 0 ? i : last) - 1;
    const double share = (t[i + 1] - t[i]) / (t[i + 1] - t[i] + t[before + 1] - t[before]);
    tangents[i] = share * slope(before) + (1 - share) * slope(i);
  }
  if (!closed && last > 1) tangents[0] = 2 * slope(0) - tangents[1];
  tangents[last] = closed || last == 1 ? tangents[0] : 2 * slope(last - 1) - tangents[last - 1];
  return tangents;
}

/// Cubics through the nodes, each kept well within `bulge` times its length of its chord.
template <int Dim>
Spline<Dim> curve_through(const std::vector<Vec<Dim>>& nodes, const std::vector<double>& t, const Options& options) {
  constexpr double bulge_share = 0.8;  // The rest of the corridor is left to the fit.
  constexpr double most_swerve = 0.3;  // In chords. Below a third, the cubic always advances along its chord.
  const std::vector<Vec<Dim>> tangents = bessel_tangents(nodes, t, options.closed);
  std::vector<double> breaks{0};
  std::vector<Vec<Dim>> control;
  for (std::size_t i = 0; i + 1 < nodes.size(); ++i) {
    const Vec<Dim> third = (nodes[i + 1] - nodes[i]) / 3;
    const double room = 3 * third.norm() * std::min(bulge_share * options.bulge, most_swerve);
    const auto leg = [&](const Vec<Dim>& tangent) -> Vec<Dim> {
      const Vec<Dim> swerve = tangent * ((t[i + 1] - t[i]) / 3) - third;
      return third + swerve * (swerve.norm() > room ? room / swerve.norm() : 1.0);
    };
    control.insert(control.end(), {nodes[i], nodes[i] + leg(tangents[i]), nodes[i + 1] - leg(tangents[i + 1])});
    breaks.insert(breaks.end(), options.closed || i + 2 < nodes.size() ? 3 : 1, t[i + 1]);
  }
  if (!options.closed) control.push_back(nodes.back());
  return spline_over(breaks, 3, options.closed, std::move(control));
}

/// A curve along the problem's points, with about their arc length from 0 to 1 for its parameter.
/// Around a closed target, parameters and the indices of points run on from one turn to the next.
template <int Dim>
class Target {
 public:
  Target(const Task<Dim>& problem, const AnyProvider<Dim>& provider) : problem_(&problem), curve_(build(provider)) {
    pieces_.resize(bins_per_piece * curve_.size() + 1);
    for (std::size_t bin = 1; bin < pieces_.size(); ++bin) {
      pieces_[bin] = curve_.find(static_cast<double>(bin) / static_cast<double>(pieces_.size() - 1), pieces_[bin - 1]);
    }
  }

  [[nodiscard]] const Task<Dim>& problem() const { return *problem_; }
  [[nodiscard]] const Piecewise<Dim>& curve() const { return curve_; }
  [[nodiscard]] double tolerance() const { return problem_->options.tolerance; }

  /// Whether the tolerance bounds each point's distance, and not only their sum.
  [[nodiscard]] bool bounded() const { return problem_->options.norm == Norm::max; }

  /// Which of the problem's points has this index.
  [[nodiscard]] std::size_t index(std::ptrdiff_t point) const { return unroll(point, places_.size()).second; }

  [[nodiscard]] const Vec<Dim>& point(std::ptrdiff_t i) const { return problem_->points[index(i)]; }

  /// The parameter at which the target passes a point.
  [[nodiscard]] double place(std::ptrdiff_t point) const {
    const auto [turns, i] = unroll(point, places_.size());
    return turns + places_[i];
  }

  [[nodiscard]] Contact<Dim> at(double t) const {
    const double own = curve_.into_domain(t);
    std::size_t cursor = guess(own);
    return {t, curve_.jet(own, cursor)};
  }

  /// The foot of `point`, on the same turn as the hint.
  [[nodiscard]] Contact<Dim> foot(const Vec<Dim>& point, double hint) const {
    const double from = curve_.into_domain(hint);
    if (std::optional<Contact<Dim>> found =
            locator_.contact ? locator_.contact(point, from, guess(from)) : std::nullopt) {
      if (curve_.closed()) found->parameter += hint - from;
      return *found;
    }
    const double t = locator_.foot(point, from);
    return at(!is_finite(t) ? hint : curve_.closed() ? t + std::round(hint - t) : t);
  }

  /// How far a curve may be from the target at `t`: between sparse points the target is a guess.
  [[nodiscard]] double leeway(double t) const {
    t = curve_.into_domain(t);
    return leeways_[curve_.find(t, guess(t))];
  }

 private:
  // The radius of a run, in tolerances. A summed norm lets single points lie farther off, so more is averaged.
  static constexpr double bounded_radius = 0.8;
  static constexpr double summed_radius = 2;
  // The share of a chord's bulge by which the fit may leave the target, and the largest bulge that counts for that.
  static constexpr double leeway_share = 0.2;
  static constexpr double most_bulge = 0.5;

  static constexpr std::size_t bins_per_piece = 4;  // With more, fewer guesses miss where the points crowd.

  [[nodiscard]] std::size_t guess(double t) const {
    return pieces_[static_cast<std::size_t>(std::max(0.0, t) * static_cast<double>(pieces_.size() - 1))];
  }

  Piecewise<Dim> build(const AnyProvider<Dim>& provider) {
    const Options& options = problem_->options;
    const double radius = (bounded() ? bounded_radius : summed_radius) * tolerance();
    const Clusters<Dim> nodes = average_runs(*problem_, radius);
    std::vector<double> t(nodes.points.size());
    for (std::size_t i = 1; i < t.size(); ++i) {
      t[i] = (nodes.points[i] - nodes.points[i - 1]).norm();
      const double link = chord_length(*problem_, nodes.firsts[i] - 1);
      leeways_.push_back(tolerance() + leeway_share * std::min(options.bulge, most_bulge) * link);
    }
    const double run_width = 2 * radius / std::max(std::accumulate(t.begin(), t.end(), 0.0), radius);
    accumulate_steps(t);
    place_points(nodes.firsts, t, run_width);
    const Spline<Dim> curve = curve_through(nodes.points, t, options);
    locator_ = provider(curve, tolerance());
    return Piecewise<Dim>(curve);
  }

  /// Spreads each run's points evenly about its node, over no more than `width`.
  void place_points(const std::vector<std::size_t>& firsts, const std::vector<double>& t, double width) {
    for (std::size_t node = 0; node + 1 < firsts.size(); ++node) {
      const std::size_t count = firsts[node + 1] - firsts[node];
      for (std::size_t i = 0; i < count; ++i) {
        const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(count) - 0.5;
        const double gap = count == 1 ? 0.0 : std::abs(t[share < 0 ? node - 1 : node + 1] - t[node]);
        places_.push_back(t[node] + share * std::min(gap, width));
      }
    }
  }

  const Task<Dim>* problem_;
  std::vector<double> places_;
  std::vector<double> leeways_;
  std::vector<std::size_t> pieces_;  // The piece at each of some even steps of the parameter.
  AnyLocator<Dim> locator_;
  Piecewise<Dim> curve_;  // Last, since building it fills the others.
};

}  // namespace batten::detail::sdm
