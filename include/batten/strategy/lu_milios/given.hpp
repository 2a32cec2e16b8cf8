#pragma once

#include <batten/spline/parameters.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/spline/spline.hpp>
#include <batten/strategy/nodes/nodes.hpp>

// The caller's curve as the first spline.

namespace batten::detail::lu_milios {

/// The curve on [0, 1] with distinct breaks, which the optimiser needs. A corner is rounded off very slightly.
template <int Dim>
Spline<Dim> on_distinct_breaks(Spline<Dim> curve) {
  constexpr double least_width = 1e-3;  // Of the mean span.
  std::vector<double> widths{0};
  for (std::size_t span = 0; span < curve.spans(); ++span)
    widths.push_back(std::max(curve.width(span) / curve.period(), least_width / static_cast<double>(curve.spans())));
  accumulate_steps(widths);
  curve.knots = knots_over(widths, curve.degree, curve.closed);
  return curve;
}

/// Pairs the points with places on a curve, in order, by dynamic time warping. Unlike a search from foot to foot, that
/// cannot take a wrong turn where branches cross or run close.
template <int Dim>
class Alignment {
 public:
  /// `t` gives the share of the way at each point, as `chord_parameters` does.
  Alignment(const Task<Dim>& problem, const std::vector<double>& t, const Spline<Dim>& curve) : t_(&t) {
    const std::size_t count =
        std::clamp(std::max(samples_per_span * curve.spans(), t.size()), fewest_samples, most_samples);
    sample_points(problem, count);
    sample_curve(Piecewise<Dim>(curve), count);
    warp();
  }

  /// The sum of the distances of the pairs.
  [[nodiscard]] double cost() const { return cost_; }

  /// Whether the pairs are so far apart, against the length of a span, that they say nothing of the feet.
  [[nodiscard]] bool is_far_off(std::size_t spans) const {
    constexpr double farthest = 0.5;  // In spans. From farther off, feet crowd, and insertion cannot part them.
    double length = 0;
    for (std::size_t i = 1; i < data_.size(); ++i) length += (data_[i] - data_[i - 1]).norm();
    return cost_ / static_cast<double>(data_.size()) > farthest * length / static_cast<double>(spans);
  }

  /// A parameter of the curve for each point.
  [[nodiscard]] std::vector<double> parameters(std::size_t points) const { return spread(matched_, points); }

  /// The same by the share of the length alone.
  [[nodiscard]] std::vector<double> even_parameters(std::size_t points) const { return spread(places_, points); }

 private:
  /// From a parameter for each of `data_` to one for each point.
  [[nodiscard]] std::vector<double> spread(const std::vector<double>& places, std::size_t points) const {
    std::vector<double> found(points);
    for (std::size_t i = 0; i < points; ++i) {
      const double at = (*t_)[i] * static_cast<double>(places.size() - 1);
      const std::size_t k = std::min(static_cast<std::size_t>(at), places.size() - 2);
      found[i] = std::lerp(places[k], places[k + 1], at - static_cast<double>(k));
    }
    return found;
  }

  static constexpr std::size_t samples_per_span = 4;
  static constexpr std::size_t fewest_samples = 64;
  static constexpr std::size_t most_samples = 4096;  // The time and the memory go as the square of this.

  /// At even steps along the polyline.
  void sample_points(const Task<Dim>& problem, std::size_t count) {
    const std::vector<double>& t = *t_;
    for (const double at : uniform_breaks(count)) {
      const std::size_t i = find_span(t, 0, at);
      data_.push_back(problem.points[i] + (at - t[i]) / (t[i + 1] - t[i]) * chord_at(problem, i));
    }
  }

  /// At even steps of length. Those of a closed curve go once around from the place nearest to the first point.
  void sample_curve(const Piecewise<Dim>& curve, std::size_t count) {
    const std::size_t steps = std::max(samples_per_span, count / curve.size() + 1);
    std::vector<double> fine;
    for (std::size_t span = 0; span < curve.size(); ++span) {
      for (std::size_t k = 0; k < steps; ++k)
        fine.push_back(curve[span].start + curve[span].width() * static_cast<double>(k) / static_cast<double>(steps));
    }
    const auto gap = [&](double t) { return (curve.jet(t).point - data_[0]).squared_norm(); };
    const auto first = curve.closed() ? std::ranges::min_element(fine, {}, gap) : fine.begin();
    for (auto t = fine.begin(); t != first; ++t) *t += 1;
    std::rotate(fine.begin(), first, fine.end());
    fine.push_back(fine[0] + 1);
    std::vector<double> lengths(fine.size());
    for (std::size_t k = 1; k < fine.size(); ++k)
      lengths[k] = (curve.jet(fine[k]).point - curve.jet(fine[k - 1]).point).norm();
    accumulate_steps(lengths);
    for (const double at : uniform_breaks(count)) {
      const std::size_t k = find_span(lengths, 0, at);
      places_.push_back(std::lerp(fine[k], fine[k + 1], (at - lengths[k]) / (lengths[k + 1] - lengths[k])));
      samples_.push_back(curve.jet(places_.back()).point);
    }
  }

  /// From one sample of the points to the next, the pair moves on by up to this many samples of the curve.
  static constexpr std::size_t longest_stride = 4;

  void warp() {
    const std::size_t count = data_.size();
    std::vector<unsigned char> strides(count * count);
    std::vector<double> costs(count, unlimited);
    costs[0] = 0;
    for (std::size_t i = 1; i < count; ++i) {
      for (std::size_t k = count; k-- > 0;) {
        std::size_t best = 0;
        for (std::size_t s = 1; s <= std::min(k, longest_stride); ++s) best = costs[k - s] < costs[k - best] ? s : best;
        strides[i * count + k] = static_cast<unsigned char>(best);
        costs[k] = costs[k - best] + (data_[i] - samples_[k]).norm();
      }
    }
    cost_ = costs.back();
    matched_.resize(count);
    for (std::size_t i = count, k = count - 1; i-- > 0; k -= strides[i * count + k]) matched_[i] = places_[k];
  }

  const std::vector<double>* t_;
  std::vector<Vec<Dim>> data_;
  std::vector<Vec<Dim>> samples_;
  std::vector<double> places_;   // The parameters of the samples.
  std::vector<double> matched_;  // For each of `data_`, one of those.
  double cost_ = 0;
};

/// The caller's curve, in whichever direction follows the points better, with a parameter near the foot of each.
/// Of a curve that is far off only the knots are kept, and least squares gives the control points.
template <int Dim>
Solution<Dim> start_from_curve(const Task<Dim>& problem, const std::vector<double>& t, const Spline<Dim>& given) {
  const auto is_apart = [&](const Vec<Dim>& point) { return (point - given.control[0]).norm() > narrowest_step; };
  require(std::ranges::any_of(given.control, is_apart), Setting{"start"}, " is a single point: it must be a curve");
  Spline<Dim> forwards = on_distinct_breaks(given);
  Spline<Dim> backwards{given.degree,
                        given.closed,
                        mirror_knots(forwards.knots, given.degree, given.closed),
                        {given.control.rbegin(), given.control.rend()}};
  const Alignment<Dim> ahead(problem, t, forwards);
  const Alignment<Dim> back(problem, t, backwards);
  const bool reverses = back.cost() < ahead.cost();
  const Alignment<Dim>& pairs = reverses ? back : ahead;
  const std::size_t count = problem.points.size();
  Spline<Dim>& curve = reverses ? backwards : forwards;
  if (pairs.is_far_off(curve.spans()))
    return fit_on_breaks(problem, pairs.even_parameters(count), breaks_of(curve.knots, curve.degree), curve.degree);
  Solution<Dim> start{std::move(curve), pairs.parameters(count)};
  if (given.closed) return start;
  start.curve.control.front() = problem.points.front();
  start.curve.control.back() = problem.points.back();
  return start;
}

}  // namespace batten::detail::lu_milios
